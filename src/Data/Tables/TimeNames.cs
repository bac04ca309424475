namespace RoadRisk.Data.Tables;

/// <summary>The parts of a time that may have a column each, finest first.</summary>
internal enum TimeUnit
{
    Hour,
    Weekday,
    Day,
    Month,
    Year,
}

/// <summary>The usual names of columns of times, best first, as <see cref="ColumnNames.Key"/> spells them.</summary>
internal static class TimeNames
{
    /// <summary>A word this long is known at the end of another, as in UJAHR. A shorter one ends too many.</summary>
    private const int ShortestGluedWord = 4;

    /// <summary>Columns that may hold the whole of a date.</summary>
    public static readonly string[] Dates =
    [
        "datetime",
        "timestamp",
        "date",
        "crashdate",
        "accidentdate",
        "collisiondate",
        "localdate",
        "yearmonth",
        "month",
        "day",
        "time",
        "period",
        "starttime",
        "intervalstart",
        "ds",
        "datum",
        "fecha",
        "data",
        "monat",
        "mois",
        "mes",
        "tag",
        "zeit",
        "zeitpunkt",
    ];

    public static readonly string[] Years =
    [
        "year",
        "yr",
        "jahr",
        "ujahr",
        "année",
        "annee",
        "año",
        "ano",
        "anno",
        "any",
        "jaar",
        "crashyear",
        "accidentyear",
        "collisionyear",
    ];

    public static readonly string[] Months =
    [
        "month",
        "monat",
        "umonat",
        "mois",
        "mes",
        "mese",
        "maand",
        "mesany",
        "crashmonth",
        "accidentmonth",
    ];

    public static readonly string[] Days =
    [
        "day",
        "dayofmonth",
        "tag",
        "jour",
        "día",
        "dia",
        "diames",
        "giorno",
        "dag",
    ];

    /// <summary>Times of day, such as 7:45.</summary>
    public static readonly string[] Clocks =
    [
        "time",
        "localtime",
        "starttime",
        "timeofday",
        "zeit",
        "uhrzeit",
        "hora",
        "heure",
    ];

    /// <summary>Hours of the day, such as 7.</summary>
    public static readonly string[] Hours = ["hour", "stunde"];

    /// <summary>Words for a whole date.</summary>
    private static readonly string[] DateWords = Split("date dt datetime timestamp time datum dato fecha data pvm");

    /// <summary>Words for a crash, or for its happening.</summary>
    private static readonly string[] CrashWords = Split(
        "crash accident acc collision incident occ occurrence occurred event unfall accidente acidente "
            + "siniestro sinistro incidente hecho ongeval ulykke olycka uheld wypadku nehody"
    );

    /// <summary>Words that add nothing to a name.</summary>
    private static readonly string[] LinkWords = Split("of the de del do da du la and local nom name");

    /// <summary>How the words start for what follows a crash, or befalls its record.</summary>
    private static readonly string[] OtherEventStems = Split(
        "report notif arriv clear enter entry creat updat modif edit export extract load publi process approv"
            + " submit receiv insert refresh death closed regist meld erfass änder actualiz atualiz saisie"
    );

    /// <summary>How the words start for the dates of people, vehicles and roads.</summary>
    private static readonly string[] OtherThingStems = Split(
        "birth born dob nais geb nacim nasc veh model manufact licen expir built construct install aadt " + "census"
    );

    /// <summary>The words for each <see cref="TimeUnit"/>, in its order.</summary>
    private static readonly string[][] UnitWords =
    [
        Split("hour hr stunde hora heure ora uur minute min"),
        Split("week weekday dow wochentag semana setmana semaine settimana weekdag ukedag veckodag"),
        Split("day dd dy tag jour día dia giorno dag dzień dzien päivä"),
        Split("month mon mo mm mth monat mois mes mês mese maand måned månad miesiąc miesiac měsíc kk kuukausi"),
        Split("year yr yy yyyy jahr an année annee año ano anio anno any jaar år aar rok vuosi vv"),
    ];

    /// <summary>The finest unit that the name mentions: "Dia_mes" holds days. Null if it mentions none.</summary>
    public static TimeUnit? UnitOf(Column column)
    {
        if (Days.Contains(column.Key))
        {
            return TimeUnit.Day;
        }

        if (Months.Contains(column.Key))
        {
            return TimeUnit.Month;
        }

        var words = ColumnNames.Parts(column.Name);
        bool Mentions(string word) =>
            words.Contains(word)
            || (word.Length >= ShortestGluedWord && column.Key.EndsWith(word, StringComparison.Ordinal));

        var unit = Array.FindIndex(UnitWords, unitWords => unitWords.Any(Mentions));
        return unit < 0 ? null : (TimeUnit)unit;
    }

    public static bool MentionsDate(Column column) =>
        ColumnNames.Parts(column.Name).Any(DateWords.Contains)
        || column.Key.Contains("date")
        || column.Key.Contains("datum");

    /// <summary>The name speaks of a time and of nothing else, unless of the crash.</summary>
    public static bool IsOfTheCrash(Column column)
    {
        string[][] usual = [Dates, Years, Months, Days];
        if (usual.Any(keys => keys.Contains(column.Key)))
        {
            return true;
        }

        var words = ColumnNames.Parts(column.Name).Except(CrashWords).Except(LinkWords).ToArray();
        return words.Length > 0
            && words.All(word => DateWords.Contains(word) || UnitWords.Any(unit => unit.Contains(word)));
    }

    /// <summary>As the date of a report or of the last update is.</summary>
    public static bool IsOfAnotherEvent(Column column) => HasStem(column, OtherEventStems);

    /// <summary>As a date of birth or a vehicle's year is.</summary>
    public static bool IsOfAnotherThing(Column column) => HasStem(column, OtherThingStems);

    public static bool SaysUtc(Column column) => ColumnNames.Parts(column.Name).Any(word => word is "utc" or "gmt");

    private static bool HasStem(Column column, string[] stems) =>
        ColumnNames.Parts(column.Name).Any(word => stems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)));

    private static string[] Split(string words) => words.Split(' ');
}
