using RoadRisk.Data.Crashes.Ids;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>
/// Finds the companions of crash records among other files. First rows rule most files out, and the records are read
/// in full only for a file that they do not.
/// </summary>
internal sealed class CompanionSearch(IReadOnlyList<(string Name, byte[] Bytes)> records, CrashOptions options)
{
    /// <summary>Ids of one series have one length and start alike, as with the century or the agency.</summary>
    private const int SharedStart = 2;

    /// <summary>Shorter values look alike by chance.</summary>
    private const int ShortestPattern = 5;

    private readonly TableKinds kinds = new();
    private readonly Dictionary<string, CrashTable[]> heads = [];
    private readonly Dictionary<string, CrashTable[]> wholes = [];

    /// <summary>Whether a column is named or spelt like the crashes' ids. The first rows need not share any.</summary>
    public static bool Resembles(CrashTable head, IEnumerable<CrashTable> crashes) =>
        crashes
            .SelectMany(JoinKey.ColumnsOf)
            .Any(key => Array.Exists(head.Table.Columns, column => Resembles(column, key)));

    public bool IsCompanion(string file, byte[] bytes)
    {
        var own = CrashTable.Heads(file, bytes, options);
        var resembled = records
            .Where(other => other.Name != file && Array.Exists(own, head => MayGoWith(head, other)))
            .ToArray();
        if (resembled.Length == 0)
        {
            return false;
        }

        CrashTable[] tables;
        CrashTable[] crashes;
        try
        {
            tables = [.. CrashTable.Open(file, bytes, options, warnings: [])];
            crashes = [.. resembled.SelectMany(WholeOf)];
        }
        catch (InputException)
        {
            return false;
        }

        return Array.TrueForAll(tables, table => IsLinked(table, crashes));
    }

    private static bool Resembles(Column column, Column key)
    {
        if (column.Key == key.Key || IdNames.HintOf(column.Key) >= IdHint.Likely)
        {
            return true;
        }

        var patterns = IdValues.SampleOf(key).Select(PatternOf).ToHashSet();
        var ids = IdValues.SampleOf(column);
        var isVaried = ids.Length > 1 && column.Values.Length * IdCandidates.MostRowsPerCrash > column.Codes.Length;
        return isVaried && 2 * ids.Count(id => patterns.Contains(PatternOf(id))) > ids.Length;
    }

    private static string PatternOf(string id)
    {
        var plain = IdValues.Plain(id);
        if (plain.Length >= ShortestPattern)
        {
            return $"{plain[..SharedStart]} {plain.Length}";
        }

        return plain.All(char.IsAsciiDigit) ? "a short number" : plain;
    }

    private bool MayGoWith(CrashTable head, (string Name, byte[] Bytes) file)
    {
        if (!heads.TryGetValue(file.Name, out var crashes))
        {
            crashes = CrashTable.Heads(file.Name, file.Bytes, options);
            heads[file.Name] = crashes;
        }

        return !CrashRecognition.HasCounts(head)
            && Resembles(head, crashes.Where(other => TableKinds.StandsBelow(head, other)));
    }

    private CrashTable[] WholeOf((string Name, byte[] Bytes) file)
    {
        if (!wholes.TryGetValue(file.Name, out var tables))
        {
            tables =
            [
                .. CrashTable.Open(file.Name, file.Bytes, options, warnings: []).Where(table => !table.IsOptional),
            ];
            wholes[file.Name] = tables;
        }

        return tables;
    }

    /// <summary>A close call between two ways to join is asked when the files are read.</summary>
    private bool IsLinked(CrashTable table, CrashTable[] crashes)
    {
        try
        {
            return kinds.LinksOf(table, crashes).Length > 0;
        }
        catch (InputException)
        {
            return true;
        }
    }
}
