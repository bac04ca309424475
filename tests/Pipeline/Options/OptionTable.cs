using RoadRisk.Cli.Flags;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Tests.Pipeline.Options;

/// <summary>The manual's tables of options, in Markdown.</summary>
internal static class OptionTable
{
    /// <summary>The options that the analysis declares or overrides itself.</summary>
    public static string Of(Analysis analysis)
    {
        var own = analysis.Options.Where(option => option.Property.DeclaringType == analysis.SettingsType);
        var rows = own.Select(option => option.Help()).ToList();
        if (AnalysisFlags.FitHelp(analysis) is { } fit)
        {
            rows.Add(fit);
        }

        return Render(rows);
    }

    public static string OfEveryAnalysis()
    {
        List<OptionHelp> rows =
        [
            CommonFlags.OutHelp with
            {
                Default = $"`{CommonFlags.ResultsFolder}`",
            },
            .. DeclaredOptions.Shared.Select(option => option.Help()),
            CommonFlags.StorageHelp,
            CommonFlags.StudyHelp,
        ];
        return Render(rows);
    }

    private static string Render(List<OptionHelp> options)
    {
        // Flags come first, and then the few options that only study.json has.
        var ordered = options.OrderByDescending(IsFlag);
        string[] lines = ["| Option | Meaning | Values | Default |", "|---|---|---|---|", .. ordered.Select(Row)];
        return string.Join('\n', lines);
    }

    private static bool IsFlag(OptionHelp option) => option.Name.StartsWith("--", StringComparison.Ordinal);

    private static string Row(OptionHelp option)
    {
        string[] cells = [Usage(option), option.Meaning, Values(option), Capitalised(option.Default)];
        var padded = cells.Select(cell => cell.Length == 0 ? " " : $" {cell} ");
        return $"|{string.Join('|', padded)}|";
    }

    private static string Usage(OptionHelp option)
    {
        if (!IsFlag(option))
        {
            return $"`{option.Name}`, in `study.json` only";
        }

        // A bare bar would end the cell.
        var takes = option.Takes?.Replace("|", @"\|");
        return takes is null ? $"`{option.Name}`" : $"`{option.Name} {takes}`";
    }

    private static string Values(OptionHelp option) =>
        option.Range ?? string.Join(", ", option.Choices.Select(choice => $"`{choice}`"));

    private static string Capitalised(string? phrase) =>
        phrase is null ? "" : char.ToUpperInvariant(phrase[0]) + phrase[1..];
}
