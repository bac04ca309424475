using System.Text;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Makes a European letter the same however its accent was typed. .NET does that only with ICU, which many machines
/// lack.
/// </summary>
internal static class Accents
{
    private const string Accented = "àáâãäåąçćčďèéêëęěìíîïłñńňòóôõöøřśšťùúûüůýźżž";
    private const string Unaccented = "aaaaaaacccdeeeeeeiiiilnnnoooooorsstuuuuuyzzz";

    /// <summary>For each combining mark, the letters that take it, and what each of them becomes.</summary>
    private static readonly Dictionary<char, (string Plain, string Accented)> ByMark = new()
    {
        ['\u0300'] = ("AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ['\u0301'] = ("ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"),
        ['\u0302'] = ("ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"),
        ['\u0303'] = ("AINOUainou", "ÃĨÑÕŨãĩñõũ"),
        ['\u0304'] = ("AEIOUaeiou", "ĀĒĪŌŪāēīōū"),
        ['\u0306'] = ("AEGIOUaegiou", "ĂĔĞĬŎŬăĕğĭŏŭ"),
        ['\u0307'] = ("CEGIZcegz", "ĊĖĠİŻċėġż"),
        ['\u0308'] = ("AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
        ['\u030A'] = ("AUau", "ÅŮåů"),
        ['\u030B'] = ("OUou", "ŐŰőű"),
        ['\u030C'] = ("CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"),
        ['\u0327'] = ("CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"),
        ['\u0328'] = ("AEIUaeiu", "ĄĘĮŲąęįų"),
    };

    /// <summary>In lower case and without accents.</summary>
    public static string Fold(string word) =>
        string.Concat(word.ToLowerInvariant().Select(WithoutAccent)).Replace("æ", "ae").Replace("ß", "ss");

    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (composed.Length > 0 && WithMark(composed[^1], letter) is { } accented)
            {
                composed[^1] = accented;
            }
            else
            {
                composed.Append(letter);
            }
        }

        // Going through UTF-8 mends any half of a character, which could not be stored.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(composed.ToString()));
    }

    /// <summary>Null if <paramref name="mark"/> is no accent, or not one that the letter takes.</summary>
    private static char? WithMark(char letter, char mark)
    {
        if (!ByMark.TryGetValue(mark, out var letters))
        {
            return null;
        }

        var index = letters.Plain.IndexOf(letter);
        return index < 0 ? null : letters.Accented[index];
    }

    private static char WithoutAccent(char letter)
    {
        var index = Accented.IndexOf(letter);
        return index < 0 ? letter : Unaccented[index];
    }
}
