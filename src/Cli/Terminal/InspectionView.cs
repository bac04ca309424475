using RoadRisk.Models;
using RoadRisk.Pipeline.Inspections;

namespace RoadRisk.Cli.Terminal;

/// <summary>Prints an inspection: each file with its roles, and then what came of reading them.</summary>
internal sealed class InspectionView(Screen screen)
{
    private const int ListedColumns = 30;

    /// <summary>A sample may be a whole outline in WKT.</summary>
    private const int SampleLength = 40;

    public void Show(Inspection inspection)
    {
        foreach (var file in inspection.Files)
        {
            Show(file);
            screen.Say("");
        }

        foreach (var analysis in inspection.Analyses)
        {
            Show(analysis);
        }

        foreach (var notice in inspection.Notices)
        {
            screen.Warn(notice);
        }
    }

    private static string Shorten(string sample) =>
        sample.Length <= SampleLength ? sample : $"{sample[..SampleLength]}…";

    private void Show(InspectedFile file)
    {
        var use = file.TakenAs is null ? "not used" : $"{file.TakenAs}, for {Words.List(file.UsedBy)}";
        screen.Say($"{file.Name}: {use}");

        var width = file.Roles.Select(role => role.Role.Length).DefaultIfEmpty().Max();
        foreach (var role in file.Roles)
        {
            Show(role, width);
        }

        if (file.OtherColumns.Length > 0)
        {
            screen.Say($"  Other columns: {Words.List(file.OtherColumns, ListedColumns)}");
        }
    }

    private void Show(InspectedRole role, int width)
    {
        void Line(string label, string text) => screen.Say($"  {label.PadRight(width)}  {text}");

        Line(role.Role, $"{role.Taken ?? "none"}: {role.Evidence}");
        if (role.Samples.Length > 0)
        {
            Line("", $"such as {string.Join(" | ", role.Samples.Select(Shorten))}");
        }

        foreach (var rival in role.RunnersUp)
        {
            Line("", $"or else {rival}");
        }

        if (role.Doubt is not null)
        {
            Line("", $"Check: {role.Doubt}");
        }
    }

    private void Show(InspectedAnalysis analysis)
    {
        if (analysis.Problem is not null)
        {
            screen.Error($"{analysis.Analysis}: {analysis.Problem}");
            return;
        }

        screen.Say($"{analysis.Analysis}: {analysis.Headline}");
        foreach (var choice in analysis.Choices)
        {
            screen.Say($"  {choice}");
        }

        foreach (var warning in analysis.Warnings)
        {
            screen.Warn(warning);
        }
    }
}
