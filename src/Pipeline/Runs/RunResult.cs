using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Runs;

/// <summary>result.json: the last file that an analysis writes, which says what the others are.</summary>
/// <param name="Files">What the user gets, by name.</param>
/// <param name="DataUntil">The day after the last one that the input covers.</param>
internal sealed record RunResult(Digest Digest, string[] Files, string[] Columns, int Rows, DateOnly DataUntil, bool IsStopgap)
{
    public const string Report = "report.html", Summary = "summary.json", Backtest = "backtest.csv";

    public static string NameIn(RunRef run) => run.File("result.json");

    /// <summary>Stores an analysis's table and files. Each file is made only when its turn comes, since they can be large, and not at all if its maker is null.</summary>
    /// <param name="main">The first file, if it is not the table.</param>
    public static async Task SaveAsync(Backend backend, RunRef run, Digest digest, DateOnly dataUntil, ForecastTable table, (string Name, Func<byte[]>? Make)[] others, (string Name, Func<byte[]> Make)? main = null, bool isStopgap = false)
    {
        (string Name, Func<byte[]> Make)[] files = [main ?? ($"{run.Analysis}.csv", table.ToCsv), .. others.Where(file => file.Make is not null).Select(file => (file.Name, file.Make ?? table.ToCsv))];
        foreach (var (name, make) in files)
        {
            await backend.Artifacts.CreateAsync(run.File(name), make());
        }

        await backend.Tables.SaveRowsAsync(run, table);
        await backend.Artifacts.PutAsync(NameIn(run), new RunResult(digest, [.. files.Select(file => file.Name)], table.Columns, table.Rows.Count, dataUntil, isStopgap));
    }
}
