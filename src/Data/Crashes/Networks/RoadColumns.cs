using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>
/// Tries each column as the crash's road, on a sample of the crashes. The true one describes a road that is beside the
/// crash. A cross street does so only at junctions, and a district that shares a street's name hardly ever.
/// </summary>
internal sealed class RoadColumns(CrashTable source, RoadLabels labels)
{
    /// <summary>Enough to tell shares apart to within a few per cent.</summary>
    private const int SampleRows = 2_000;

    /// <summary>
    /// A column is tried if the network knows this share of its cells. It may cover few of the crashes.
    /// </summary>
    private const double LeastKnownShare = 0.02;

    /// <summary>Of the cells that the network knows, those that must describe a road beside their crash.</summary>
    private const double LeastAgreement = 0.7;

    /// <summary>Of the crashes with just one road beside them, those whose road the column must describe.</summary>
    private const double LeastLoneShare = 0.3;

    /// <summary>Fewer crashes than this are no evidence either way.</summary>
    private const int FewestCrashes = 3;

    /// <summary>A text this short, or a number, is a code, and agrees with the network's codes by chance.</summary>
    private const int CodeCharacters = 1;

    /// <summary>
    /// Two columns that give all but this share of the crashes the same site are as good as each other.
    /// </summary>
    private const double MostDisagreement = 0.02;

    /// <summary>How much of the score comes from the share of crashes described. The rest is for the header.</summary>
    private const double ValuesWeight = 0.38;

    private const double HeaderWeight = 0.12;

    private readonly int[] rows = Spread(source.Table.RowCount);

    /// <summary>The positions are read only if some column has the network's values.</summary>
    private Beside[] Sample => field ??= Locate();

    /// <summary>Both are the sites that the sampled crashes would go to.</summary>
    public static bool Agree(int[] first, int[] second) =>
        first.Zip(second).Count(sites => sites.First != sites.Second) <= MostDisagreement * first.Length;

    /// <summary>The value of each is the site that it would give to each sampled crash.</summary>
    public Candidate<int[]>[] Candidates(RoadRole role)
    {
        var columns = source.Table.Columns.Where(column => IsWorthTrying(column, role));
        return [.. columns.Select(column => Try(column, role))];
    }

    private static int[] Spread(int count)
    {
        var size = Math.Min(count, SampleRows);
        return [.. Enumerable.Range(0, size).Select(index => (int)((long)index * count / size))];
    }

    private static bool IsCode(string text) => text.Length <= CodeCharacters || !text.Any(char.IsLetter);

    private bool IsWorthTrying(Column column, RoadRole role)
    {
        if (column == source.Zone || column == source.Time?.Column)
        {
            return false;
        }

        var mayHoldCodes = role.HasUsualHeader(column);
        var counts = rows.Select(row => column[row]).Where(text => text.Length > 0).CountBy(text => text).ToArray();
        var known = counts.Where(cell => (mayHoldCodes || !IsCode(cell.Key)) && role.IsKnown(cell.Key));
        return known.Sum(cell => cell.Value) > LeastKnownShare * counts.Sum(cell => cell.Value);
    }

    private Candidate<int[]> Try(Column column, RoadRole role)
    {
        var verdicts = Array.ConvertAll(Sample, crash => Judge(crash, column[crash.Row], role));
        var described = verdicts.Count(verdict => verdict.IsDescribed);
        var evidence = $"it describes a road beside {described:N0} of {Words.Count(verdicts.Length, "crash")} tried";

        var score = 0.0;
        if (Objection(column, role, verdicts) is { } objection)
        {
            evidence += $", but {objection}";
        }
        else
        {
            var header = role.HasUsualHeader(column) ? HeaderWeight : 0;
            score = Contest.Plausible + ValuesWeight * described / verdicts.Length + header;
        }

        var sites = Array.ConvertAll(verdicts, verdict => verdict.Site);
        return new Candidate<int[]>(sites, [column], score, evidence, role.AnswerFor(column.Name));
    }

    /// <summary>Why the column is not the crash's own road. Null if it may be.</summary>
    private static string? Objection(Column column, RoadRole role, Verdict[] verdicts)
    {
        if (role.HasCrossHeader(column))
        {
            return "its header is that of a cross street";
        }

        var described = verdicts.Count(verdict => verdict.IsDescribed);
        if (described < FewestCrashes)
        {
            return "that is too few to tell";
        }

        if (described < LeastAgreement * verdicts.Count(verdict => verdict.IsKnown))
        {
            return "it often describes a road elsewhere";
        }

        // A header such as "on street" vouches for a column that is filled in only at junctions.
        var lone = Array.FindAll(verdicts, verdict => verdict.IsLone);
        var failsAlone =
            lone.Length >= FewestCrashes && lone.Count(verdict => verdict.IsDescribed) < LeastLoneShare * lone.Length;
        return failsAlone && !role.HasUsualHeader(column) ? "seldom one away from other roads" : null;
    }

    private Verdict Judge(Beside crash, string text, RoadRole role)
    {
        var describes = role.Describes(text);
        var snap = labels.Snapper.Best(crash.Place, source.Options.SnapMetres, road => describes(road) ? 1 : 0);
        return new Verdict(
            IsKnown: role.IsKnown(text),
            IsDescribed: Array.Exists(crash.Roads, road => describes(road)),
            IsLone: crash.Roads.Length == 1,
            Site: snap?.Site ?? 0
        );
    }

    /// <summary>The sampled crashes that have a road within reach.</summary>
    private Beside[] Locate()
    {
        if (source.PositionFault is not null)
        {
            return [];
        }

        var positions = new PositionReader(source, choices: [], warnings: []);
        var sample = new List<Beside>();
        foreach (var row in rows)
        {
            if (positions.Of(row).Place is { } place)
            {
                sample.Add(new Beside(row, place, labels.Snapper.Within(place, source.Options.SnapMetres)));
            }
        }

        return [.. sample.Where(crash => crash.Roads.Length > 0)];
    }

    /// <summary>A crash, and the roads that it could be snapped to.</summary>
    private sealed record Beside(int Row, Place Place, int[] Roads);

    /// <summary>What one cell says of its crash.</summary>
    /// <param name="IsKnown">It describes some road of the network.</param>
    /// <param name="IsDescribed">It describes one beside the crash.</param>
    /// <param name="IsLone">The crash has just one road beside it.</param>
    /// <param name="Site">Where the cell would put the crash.</param>
    private readonly record struct Verdict(bool IsKnown, bool IsDescribed, bool IsLone, int Site);
}
