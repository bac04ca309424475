namespace RoadRisk.Data.Tables;

/// <summary>The usual names of columns of times, best first, as <see cref="ColumnNames.Key"/> spells them.</summary>
internal static class TimeNames
{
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
}
