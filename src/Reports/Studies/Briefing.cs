using System.Text.Json;
using RoadRisk.Models;

namespace RoadRisk.Reports.Studies;

/// <summary>An analysis's latest result.</summary>
/// <param name="Inputs">The names of the files that it came from.</param>
/// <param name="Changes">Since the run before, if there was one.</param>
/// <param name="Record">Each earlier run that later data can score, newest first.</param>
internal sealed record Finding(string Run, DateTimeOffset Published, string[] Inputs, Digest Digest, Highlight? Highlight, string[] Changes, PastForecast[] Record)
{
    /// <param name="changed">The inputs that are new or differ.</param>
    public static string[] ChangesSince(Digest before, Digest now, bool isRanking, string[] changed)
    {
        string[] Names(Digest digest) => Array.ConvertAll(digest.Rows, row => row[digest.NameColumn]);
        var (entered, left) = (Names(now).Except(Names(before)).ToArray(), Names(before).Except(Names(now)).ToArray());
        return
        [
            changed.Length > 0 ? $"{Words.List(changed)} changed." : "The settings or the fit changed.",
            before.Headline == now.Headline ? "The headline is the same." : $"The last run said: {before.Headline}",
            .. !isRanking ? [] : (string[])[entered.Length == 0 ? $"The top {now.Rows.Length} are the same." : $"New in the top {now.Rows.Length}: {Words.List(entered)}.{(left.Length > 0 ? $" Gone from it: {Words.List(left)}." : "")}"],
        ];
    }
}

internal sealed record PastForecast(string Run, DateTimeOffset Published, LedgerScore Score);

/// <summary>Where one analysis stands in a study. With neither a finding nor a problem, the study lacks its files.</summary>
/// <param name="Problem">Why its newest run has no result. Any finding is then from an earlier one.</param>
internal sealed record Chapter(string Analysis, string Title, string Needs, Finding? Finding, string? Problem)
{
    public string Status() => Problem is not null ? "failed" : Finding is null ? "locked" : "succeeded";

    public string Line() => Problem ?? Finding?.Digest.Headline ?? $"Add {Needs}.";
}

/// <summary>A study's results in brief: the front page and its summary.json.</summary>
internal sealed record Briefing(string Study, Chapter[] Chapters, string[] Notices)
{
    public const string Workbook = "tables.xlsx";

    public byte[] SummaryJson() => JsonSerializer.SerializeToUtf8Bytes(new
    {
        Summary.FormatVersion,
        Study,
        Warnings = Notices,
        Analyses = Chapters.ToDictionary(chapter => chapter.Analysis, chapter => new
        {
            Status = chapter.Status(),
            Message = chapter.Line(),
            chapter.Finding?.Run,
            chapter.Finding?.Inputs,
            Holdout = chapter.Finding?.Highlight?.Contest,
            chapter.Finding?.Digest.Warnings,
            chapter.Finding?.Changes,
            chapter.Finding?.Record,
        }),
    }, Json.Indented);
}
