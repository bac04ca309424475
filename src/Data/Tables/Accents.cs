using System.Text;

namespace RoadRisk.Data.Tables;

/// <summary>Makes a European letter the same however its accent was typed. .NET does that only with ICU, which many machines lack.</summary>
internal static class Accents
{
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

    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (composed.Length > 0 && ByMark.TryGetValue(letter, out var letters) && letters.Plain.IndexOf(composed[^1]) is >= 0 and var index)
            {
                composed[^1] = letters.Accented[index];
            }
            else
            {
                composed.Append(letter);
            }
        }

        // Going through UTF-8 mends any half of a character, which could not be stored.
        return Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(composed.ToString()));
    }
}
