namespace RoadRisk.Pipeline.Options;

/// <summary>
/// Declares a property of an analysis's settings as an option. Its flag, its line of --help, its key in study.json,
/// its entry in the schema and its row in the manual all follow from the declaration:
/// <code>
/// [Option("How many of the latest days are fitted.")]
/// [Range(2, 400)]
/// public int FitDays { get; init; } = 56;
/// </code>
/// That is the flag <c>--fit-days N</c> and the key <c>fit_days</c>. The property's type says what it takes, and its
/// initial value is the default. Run scripts/refresh-option-docs after any change.
/// </summary>
/// <remarks>
/// Run ids hash the settings, less those that are null. So an option that is added to a released analysis should be
/// nullable, with a <see cref="DefaultAttribute"/>, or else every stored run of that analysis is done again.
/// </remarks>
/// <param name="help">Whole sentences, with `backticks` around anything that a user would type.</param>
/// <param name="figures">Constants to put in place of {0}, {1} and so on, so that the help cannot go stale.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string help, params object[] figures) : Attribute
{
    public string Help { get; } = figures.Length == 0 ? help : string.Format(help, figures);

    /// <summary>
    /// The word that stands for the value in help, such as COLUMN. For a number it is N unless given.
    /// </summary>
    public string? Takes { get; init; }

    /// <summary>
    /// It names a further input, whose role is the option's key. The flag gives a path to read, which is not stored
    /// among the settings. The key names one of the study's files.
    /// </summary>
    public bool IsFile { get; init; }

    /// <summary>
    /// It says how to read one file, and nothing of the model. So <c>roadrisk inspect</c> takes it, and each file of
    /// crash records may have its own.
    /// </summary>
    public bool ReadsFile { get; init; }

    /// <summary>It is a key of study.json, and has no flag.</summary>
    public bool StudyOnly { get; init; }
}
