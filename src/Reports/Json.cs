using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;

namespace RoadRisk.Reports;

/// <summary>
/// The product's one spelling of JSON: snake_case names, enums as words, and no raw markup characters.
/// </summary>
internal static class Json
{
    public static JsonSerializerOptions Compact { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) },
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
            MaxDepth = 32,
        };

    /// <summary>For the files that people read.</summary>
    public static JsonSerializerOptions Indented { get; } = new(Compact) { WriteIndented = true, NewLine = "\n" };

    public static string Word<T>(T value)
        where T : struct, Enum => Spellings<T>.Words[value];

    private static class Spellings<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Words = Enum.GetValues<T>().ToDictionary(value => value, Spell);

        private static string Spell(T value) => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{value}");
    }
}
