using System.Text.Json;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The forecast tables as JSON files under <c>tables/</c>.</summary>
internal sealed class FileTables(IArtifactStore store) : IForecastTables
{
    private const int RowsPerFile = 2000;

    public Task SaveRunAsync(RunEntry run) =>
        store.ChangeAsync<RunEntry>($"tables/runs/{run.Study}/{run.Run}.json", present => present?.Revision >= run.Revision ? present : run);

    public Task<RunEntry[]> RunsAsync(string study) => AllAsync<RunEntry>($"tables/runs/{study}/");

    public async Task SaveRowsAsync(RunRef run, ForecastTable table)
    {
        foreach (var (file, rows) in table.Rows.Chunk(RowsPerFile).Index())
        {
            await store.PutAsync(RowsFile(run, file), table with { Rows = rows });
        }
    }

    public async Task<ForecastTable> RowsAsync(RunRef run, string[] columns, int offset, int limit)
    {
        var rows = new List<object?[]>();
        for (var (file, skip) = Math.DivRem(offset, RowsPerFile); rows.Count < limit && await store.FindAsync<ForecastTable>(RowsFile(run, file)) is { } page; (file, skip) = (file + 1, 0))
        {
            var positions = Array.ConvertAll(columns, column => Array.IndexOf(page.Columns, column));
            rows.AddRange(page.Rows.Skip(skip).Take(limit - rows.Count).Select(row => Array.ConvertAll(positions, position => Cell(row[position]))));
        }

        return new ForecastTable(columns, rows);
    }

    public Task PromoteAsync(LatestRun latest) =>
        store.ChangeAsync<LatestRun>($"tables/latest/{latest.Study}/{latest.Analysis}.json", present => present?.Requested >= latest.Requested ? present : latest);

    public Task<LatestRun[]> LatestAsync(string study) => AllAsync<LatestRun>($"tables/latest/{study}/");

    private static string RowsFile(RunRef run, int file) => $"tables/{run.Analysis}/{run.Study}/{run.Run}/{file:D5}.json";

    private static object? Cell(object? stored) => stored switch
    {
        JsonElement { ValueKind: JsonValueKind.Number } number => number.TryGetInt32(out var whole) ? whole : (object)number.GetDouble(),
        JsonElement { ValueKind: JsonValueKind.String } text => text.GetString(),
        JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => flag.GetBoolean(),
        _ => null,
    };

    private async Task<T[]> AllAsync<T>(string folder)
        where T : class => await Task.WhenAll((await store.ListAsync(folder)).Select(file => store.GetAsync<T>(file.Name)));
}
