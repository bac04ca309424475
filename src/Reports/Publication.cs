using RoadRisk.Reports.Studies;

namespace RoadRisk.Reports;

/// <summary>A result file. It is made only when its turn comes, since it can be large.</summary>
internal sealed record ResultFile(string Name, Func<byte[]> Make)
{
    public const string Report = "report.html";
    public const string Summary = "summary.json";
    public const string Backtest = "backtest.csv";

    /// <summary>The file, or none, to spread into a list of files.</summary>
    public static ResultFile[] If(bool isWanted, string name, Func<byte[]> make)
    {
        if (!isWanted)
        {
            return [];
        }

        return [new ResultFile(name, make)];
    }
}

/// <summary>All that a run publishes, in the one shape that every analysis has.</summary>
/// <param name="Table">Goes to the forecast tables.</param>
/// <param name="Files">The first is the main one.</param>
internal sealed record Publication(Digest Digest, ForecastTable Table, ResultFile[] Files)
{
    /// <summary>What the study's front page shows of it.</summary>
    public Highlight? Highlight { get; init; }

    /// <summary>What it forecast and what it saw, so that later runs can score it.</summary>
    public Func<Ledger>? Ledger { get; init; }

    /// <summary>It is a fallback, so asking for it again makes a new run.</summary>
    public bool IsStopgap { get; init; }

    /// <summary>
    /// With the files that every forecast has: its table as CSV, the report, the summary and any backtest.
    /// </summary>
    public static Publication Of(
        string analysis,
        Digest digest,
        ForecastTable table,
        Func<byte[]> report,
        Func<byte[]> summary,
        Func<byte[]>? backtest,
        params ResultFile[] others
    )
    {
        List<ResultFile> files =
        [
            new($"{analysis}.csv", table.ToCsv),
            new(ResultFile.Report, report),
            new(ResultFile.Summary, summary),
            .. others,
        ];
        if (backtest is not null)
        {
            files.Add(new ResultFile(ResultFile.Backtest, backtest));
        }

        return new Publication(digest, table, [.. files]);
    }
}
