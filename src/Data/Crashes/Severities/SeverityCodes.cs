using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>The text of <c>--severity-codes</c>, in which a label may itself hold commas.</summary>
internal static class SeverityCodes
{
    public const string Meanings = "fatal, serious, slight, injury, damage_only and unknown";

    /// <summary>By <see cref="Key"/>. A repeated code keeps its first meaning.</summary>
    public static Dictionary<string, Severity> Parse(string text)
    {
        var codes = new Dictionary<string, Severity>();
        var pair = "";
        foreach (var piece in text.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            pair = pair.Length == 0 ? piece : $"{pair},{piece}";
            var equals = pair.LastIndexOf('=');
            var word = pair[(equals + 1)..].Trim();

            // The = of a label such as "stay <= 24 h" gives no meaning.
            if (equals < 0 || (pair[..equals] is [.., '<' or '>'] && Called(word) is null))
            {
                continue;
            }

            codes.TryAdd(Key(pair[..equals]), Called(word) ?? throw Malformed(pair));
            pair = "";
        }

        return string.IsNullOrWhiteSpace(pair) ? codes : throw Malformed(pair);
    }

    public static string Write(IEnumerable<(string Label, Severity Severity)> codes) =>
        string.Join(',', codes.Select(code => $"{code.Label}={NameOf(code.Severity)}"));

    /// <summary>Sees through letter case and spaces, and takes 01 and 1.0 for 1.</summary>
    public static string Key(string label)
    {
        var key = NumberSpelling.WithoutZeroDecimal(label.Trim()).Replace(" ", "").ToLowerInvariant();
        return key is ['0', >= '0' and <= '9'] ? key[1..] : key;
    }

    public static string NameOf(Severity severity) =>
        severity == Severity.DamageOnly ? "damage_only" : severity.ToString().ToLowerInvariant();

    private static Severity? Called(string word)
    {
        foreach (var severity in Enum.GetValues<Severity>())
        {
            if (ColumnNames.Key(severity.ToString()) == ColumnNames.Key(word))
            {
                return severity;
            }
        }

        return null;
    }

    private static InputException Malformed(string pair) =>
        new($"--severity-codes: {Words.Quote(pair.Trim())} must be a code, =, and one of {Meanings}.");
}
