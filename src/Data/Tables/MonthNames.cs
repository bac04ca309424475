namespace RoadRisk.Data.Tables;

internal static class MonthNames
{
    private const int ShortestAbbreviation = 3;

    /// <summary>In English, German, French, Spanish, Italian, Dutch, Portuguese and Catalan.</summary>
    private static readonly string[][] Names =
    [
        ["january", "januar", "jänner", "janvier", "enero", "gennaio", "januari", "janeiro", "gener"],
        ["february", "februar", "février", "fevrier", "febrero", "febbraio", "februari", "fevereiro"],
        ["march", "märz", "maerz", "mrz", "mars", "marzo", "maart", "mrt", "março"],
        ["april", "avril", "abril", "aprile"],
        ["may", "mai", "mayo", "maggio", "mei", "maio", "maig"],
        ["june", "juni", "juin", "junio", "giugno", "junho", "juny"],
        ["july", "juli", "juillet", "julio", "luglio", "julho", "juliol"],
        ["august", "août", "aout", "agosto", "augustus"],
        ["september", "septembre", "septiembre", "settembre", "setembro", "setembre"],
        ["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "dezember", "décembre", "decembre", "diciembre", "dicembre", "dezembro", "desembre"],
    ];

    /// <summary>
    /// From 1, for a name or the first three or more letters of one. Null if it could be none, or several.
    /// </summary>
    public static int? Of(string word)
    {
        if (word.Length < ShortestAbbreviation)
        {
            return null;
        }

        var months = Enumerable.Range(1, Names.Length).Where(month => CouldName(month, word)).ToArray();
        return months is [var only] ? only : null;
    }

    private static bool CouldName(int month, string word) =>
        Names[month - 1].Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));
}
