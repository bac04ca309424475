namespace RoadRisk.Data.Tables;

/// <summary>
/// In English, German, French, Spanish, Italian, Dutch, Portuguese, Catalan, Polish, Czech, Romanian, Hungarian and the
/// Nordic languages.
/// </summary>
internal static class MonthNames
{
    private static readonly CalendarNames Names = new(
        "january januar jänner janvier enero gennaio januari janeiro gener styczeń stycznia leden ledna "
            + "tammikuu ianuarie január",
        "february februar février fevrier febrero febbraio februari fevereiro luty lutego únor února helmikuu"
            + " februarie február febrer",
        "march märz maerz mrz mars marzo maart mrt março marzec marca březen března maaliskuu martie március "
            + "marts marco",
        "april avril abril aprile kwiecień kwietnia duben dubna huhtikuu aprilie április",
        "may mai mayo maggio mei maio maig maj maja květen května toukokuu május",
        "june juni juin junio giugno junho juny czerwiec czerwca červen června kesäkuu iunie június",
        "july juli juillet julio luglio julho juliol lipiec lipca červenec července heinäkuu iulie július",
        "august août aout agosto augustus augusti sierpień sierpnia srpen srpna elokuu augusztus",
        "september septembre septiembre settembre setembro setembre setiembre wrzesień września září syyskuu "
            + "septembrie szeptember",
        "october oktober octobre octubre ottobre outubro październik października říjen října lokakuu "
            + "octombrie október",
        "november novembre noviembre novembro listopad listopadu listopada marraskuu noiembrie",
        "december dezember décembre decembre diciembre dicembre dezembro desembre grudzień grudnia prosinec "
            + "prosince joulukuu decembrie desember"
    );

    /// <summary>
    /// From 1, for a name or the first three or more letters of one. Null if it could be none, or several.
    /// </summary>
    public static int? Of(string word) => Names.IndexOf(word) + 1;
}
