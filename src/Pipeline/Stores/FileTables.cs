using System.Text.Json;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The forecast tables as JSON files under <c>tables/</c>.</summary>
internal sealed class FileTables(IArtifactStore store) : IForecastTables
{
    /// <summary>Part of the stored format, since a reader works out from it which file holds a row.</summary>
    private const int RowsPerFile = 2000;

    public Task SaveRunAsync(RunEntry run)
    {
        var name = $"tables/runs/{run.Study}/{run.Run}.json";
        return store.ChangeAsync<RunEntry>(name, present => present?.Revision >= run.Revision ? present : run);
    }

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
        var (file, skip) = Math.DivRem(offset, RowsPerFile);
        while (rows.Count < limit)
        {
            var page = await store.FindAsync<ForecastTable>(RowsFile(run, file));
            if (page is null)
            {
                break;
            }

            var positions = Array.ConvertAll(columns, column => Array.IndexOf(page.Columns, column));
            var wanted = page.Rows.Skip(skip).Take(limit - rows.Count);
            rows.AddRange(wanted.Select(row => Cells(row, positions)));
            file++;
            skip = 0;
        }

        return new ForecastTable(columns, rows);
    }

    public Task PromoteAsync(LatestRun latest)
    {
        var name = $"tables/latest/{latest.Study}/{latest.Analysis}.json";
        return store.ChangeAsync<LatestRun>(name, present => present?.Requested >= latest.Requested ? present : latest);
    }

    public Task<LatestRun[]> LatestAsync(string study) => AllAsync<LatestRun>($"tables/latest/{study}/");

    private static string RowsFile(RunRef run, int file) =>
        $"tables/{run.Analysis}/{run.Study}/{run.Run}/{file:D5}.json";

    private static object?[] Cells(object?[] row, int[] positions) =>
        Array.ConvertAll(positions, position => Cell(row[position]));

    /// <summary>Turns a cell as the serialiser read it back into the plain value that was saved.</summary>
    private static object? Cell(object? stored)
    {
        if (stored is not JsonElement json)
        {
            return null;
        }

        return json.ValueKind switch
        {
            JsonValueKind.Number when json.TryGetInt32(out var whole) => whole,
            JsonValueKind.Number => json.GetDouble(),
            JsonValueKind.String => json.GetString(),
            JsonValueKind.True or JsonValueKind.False => json.GetBoolean(),
            _ => null,
        };
    }

    private async Task<T[]> AllAsync<T>(string folder)
        where T : class
    {
        var files = await store.ListAsync(folder);
        return await Task.WhenAll(files.Select(file => store.GetAsync<T>(file.Name)));
    }
}
