using RoadRisk.Pipeline.Stores;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Runs;

/// <summary>result.json: the last file that an analysis writes, which says what the others are.</summary>
/// <param name="Files">What the user gets, by name.</param>
/// <param name="TextColumns">Those of <paramref name="Columns"/> that are not numbers.</param>
/// <param name="DataUntil">The day after the last one that the input covers.</param>
internal sealed record RunResult(Digest Digest, string[] Files, string[] Columns, string[] TextColumns, int Rows, DateOnly DataUntil, bool IsStopgap)
{
    public static string NameIn(RunRef run) => run.File("result.json");

    public static string HighlightIn(RunRef run) => run.File("highlight.json");

    public static string LedgerIn(RunRef run) => run.File("ledger.json");

    public static async Task SaveAsync(Backend backend, RunRef run, Publication publication, DateOnly dataUntil)
    {
        var (store, table) = (backend.Artifacts, publication.Table);
        foreach (var (name, make) in publication.Files)
        {
            await store.CreateAsync(run.File(name), make());
        }

        await (publication.Highlight is { } highlight ? store.PutAsync(HighlightIn(run), highlight) : Task.CompletedTask);
        await (publication.Ledger is { } ledger ? store.PutAsync(LedgerIn(run), ledger()) : Task.CompletedTask);
        await backend.Tables.SaveRowsAsync(run, table);
        await store.PutAsync(NameIn(run), new RunResult(
            publication.Digest, [.. publication.Files.Select(file => file.Name)], table.Columns, [.. table.Columns.Where((_, column) => table.Rows.Count > 0 && table.Rows[0][column] is string)], table.Rows.Count, dataUntil, publication.IsStopgap));
    }
}
