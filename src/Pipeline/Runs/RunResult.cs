using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Runs;

/// <summary>result.json: the last file that an analysis writes, which says what the others are.</summary>
/// <param name="Files">What the user gets, by name.</param>
/// <param name="TextColumns">Those of <paramref name="Columns"/> that are not numbers.</param>
/// <param name="DataUntil">The day after the last one that the input covers.</param>
internal sealed record RunResult(
    Digest Digest,
    string[] Files,
    string[] Columns,
    string[] TextColumns,
    int Rows,
    DateOnly DataUntil,
    bool IsStopgap
)
{
    public static string NameIn(RunRef run) => run.File("result.json");

    public static string HighlightIn(RunRef run) => run.File("highlight.json");

    public static string LedgerIn(RunRef run) => run.File("ledger.json");

    /// <summary>Stores all that an analysis publishes, and then the result that lists it.</summary>
    public static async Task SaveAsync(Backend backend, RunRef run, Publication publication, DateOnly dataUntil)
    {
        var store = backend.Artifacts;
        foreach (var (name, make) in publication.Files)
        {
            await store.CreateAsync(run.File(name), make());
        }

        if (publication.Highlight is { } highlight)
        {
            await store.PutAsync(HighlightIn(run), highlight);
        }

        if (publication.Ledger is { } makeLedger)
        {
            await store.PutAsync(LedgerIn(run), makeLedger());
        }

        var table = publication.Table;
        await backend.Tables.SaveRowsAsync(run, table);

        var result = new RunResult(
            Digest: publication.Digest,
            Files: [.. publication.Files.Select(file => file.Name)],
            Columns: table.Columns,
            TextColumns: TextColumnsOf(table),
            Rows: table.Rows.Count,
            DataUntil: dataUntil,
            IsStopgap: publication.IsStopgap
        );
        await store.PutAsync(NameIn(run), result);
    }

    /// <summary>The first row decides.</summary>
    private static string[] TextColumnsOf(ForecastTable table)
    {
        if (table.Rows.Count == 0)
        {
            return [];
        }

        var firstRow = table.Rows[0];
        return [.. table.Columns.Where((_, column) => firstRow[column] is string)];
    }
}
