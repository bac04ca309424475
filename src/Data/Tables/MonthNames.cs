namespace RoadRisk.Data.Tables;

internal static class MonthNames
{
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

    /// <summary>From 1, for a name or the first three or more letters of one. Null if it could be none, or several.</summary>
    public static int? Of(string word) => word.Length >= 3
        && Enumerable.Range(1, 12).Where(month => Array.Exists(Names[month - 1], name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase))).ToArray() is [var only] ? only : null;
}
