using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>The words and letters in which police forces give a severity.</summary>
internal static class SeverityWords
{
    /// <summary>In the order of testing, since "non-fatal injury" holds both of two later words.</summary>
    private static readonly (Severity Severity, string[] Stems)[] Phrases =
    [
        (Severity.Unknown, ["unknown", "notknown", "notstated", "missing"]),
        (
            Severity.DamageOnly,
            ["damage", "pdo", "noinjury", "noninjury", "noapparent", "noindication", "uninjured", "sachschaden"]
        ),
        (
            Severity.Slight,
            ["nonincapacitating", "nonserious", "slight", "minor", "possible", "leicht", "leve", "léger", "light"]
        ),
        (Severity.Injury, ["nonfatal"]),
        (Severity.Fatal, ["fatal", "killed", "death", "dead", "getötet", "tödlich", "mortal", "mortel"]),
        (Severity.Serious, ["serious", "severe", "incapacitating", "major", "hospital", "schwer", "grave"]),
        (Severity.Injury, ["injur", "hurt", "verletzt"]),
    ];

    /// <summary>The American KABCO scale.</summary>
    private static readonly Dictionary<string, Severity> Letters = new()
    {
        ["k"] = Severity.Fatal,
        ["a"] = Severity.Serious,
        ["b"] = Severity.Slight,
        ["c"] = Severity.Slight,
        ["o"] = Severity.DamageOnly,
    };

    /// <summary>Null if the text has none of them.</summary>
    public static Severity? Meaning(string text)
    {
        var key = ColumnNames.Key(text);
        if (Letters.TryGetValue(key, out var byLetter))
        {
            return byLetter;
        }

        foreach (var (severity, stems) in Phrases)
        {
            if (stems.Any(key.Contains))
            {
                return severity;
            }
        }

        return null;
    }
}
