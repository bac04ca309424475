namespace RoadRisk.Data.Tables;

/// <summary>In English, German, French, Spanish, Italian, Dutch, Portuguese, Catalan and Scandinavian.</summary>
internal static class WeekdayNames
{
    private static readonly CalendarNames Names = new(
        "sunday sonntag dimanche domingo domenica zondag diumenge søndag söndag",
        "monday montag lundi lunes lunedì maandag segunda-feira dilluns mandag måndag",
        "tuesday dienstag mardi martes martedì dinsdag terça-feira terca-feira dimarts tirsdag tisdag",
        "wednesday mittwoch mercredi miércoles miercoles mercoledì woensdag quarta-feira dimecres onsdag",
        "thursday donnerstag jeudi jueves giovedì donderdag quinta-feira dijous torsdag",
        "friday freitag vendredi viernes venerdì vrijdag sexta-feira divendres fredag",
        "saturday samstag samedi sábado sabado sabato zaterdag dissabte lørdag lördag"
    );

    /// <summary>For a name or the first three or more letters of one. Null if it could be none, or several.</summary>
    public static DayOfWeek? Of(string word) => (DayOfWeek?)Names.IndexOf(word);
}
