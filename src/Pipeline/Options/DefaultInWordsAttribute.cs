namespace RoadRisk.Pipeline.Options;

/// <summary>What happens without an option whose default is worked out from the data.</summary>
/// <param name="words">A phrase to follow "default:", such as "chosen from the columns".</param>
/// <param name="figures">The constants that the code uses, to put in place of {0}, {1} and so on.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class DefaultInWordsAttribute(string words, params object[] figures) : Attribute
{
    public string Words { get; } = figures.Length == 0 ? words : string.Format(words, figures);
}
