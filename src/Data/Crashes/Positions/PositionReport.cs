using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Tells the user what was taken for the crashes' positions: in choices, warnings and findings.</summary>
internal sealed class PositionReport(Table table, ICollection<string> choices, ICollection<string> warnings)
{
    public const string Role = "position";

    private const string CrsRole = "coordinate system";

    public void Shapes(PositionSource source)
    {
        table.Log?.Add(new Finding(table.File, Role, source.Name, "the file is a GIS layer"));
        if (source.IsSwapped)
        {
            WarnOfSwap(source);
        }
    }

    /// <param name="used">At least one, best first.</param>
    /// <param name="all">With those that were passed over.</param>
    public void Columns(Candidate<UsablePair>[] used, Candidate<UsablePair>[] all)
    {
        var pairs = Array.ConvertAll(used, candidate => candidate.Value);
        choices.Add($"{table.File}: positions come from {string.Join(", or else from ", pairs.Select(Describe))}.");
        foreach (var pair in pairs.Where(pair => pair.Source.IsSwapped && pair.Pair.IsOrdered))
        {
            WarnOfSwap(pair.Source);
        }

        var doubts = Doubts(pairs);
        foreach (var doubt in doubts)
        {
            warnings.Add($"{table.File}: {doubt}");
        }

        string DescribeRival(Candidate<UsablePair> rival)
        {
            var fate = used.Contains(rival) ? "used for rows with no better position" : rival.Evidence;
            return $"{rival.Name}: {fate} ({rival.Flags})";
        }

        var best = used[0];
        var finding = Finding.Of(table, Role, best.Columns, best.Evidence) with
        {
            RunnersUp = [.. all.Where(rival => rival != best).Select(DescribeRival)],
            Doubt = doubts.Count > 0 ? string.Join(' ', doubts) : null,
        };
        Record(finding, pairs);
    }

    /// <summary>Records a reading's question, and returns it to be thrown.</summary>
    public InputException Question(PairReading asked)
    {
        var finding = Finding.Of(table, Role, asked.Pair.Columns, asked.Evidence);
        table.Log?.Add(finding with { Doubt = asked.Question });

        var isSure = asked.Pair.Grounds >= PairGrounds.UsualNames;
        var wayOut = isSure ? "" : $" If they are no position, give --x {CrashPositions.None}.";
        return table.Error(asked.Question + wayOut);
    }

    public void Unread(PairReading asked) =>
        warnings.Add($"{table.File}: some rows have a position only in {asked.Pair.Name}, but {asked.Question}");

    public void Declined()
    {
        var answer = new Answer("x", CrashPositions.None);
        table.Log?.Add(new Finding(table.File, Role, Taken: null, "an option says so") { Answers = [answer] });
    }

    /// <param name="pairs">Those that came to nothing, the likeliest first.</param>
    public void Nothing(CandidatePair[] pairs)
    {
        var problem = pairs.FirstOrDefault() switch
        {
            null => "no column is recognised as a position",
            { Grounds: >= PairGrounds.UsualNames } named => $"no position can be read from {named.Name}",
            var faint => $"no column is clearly a position (the likeliest are {faint.Name})",
        };
        warnings.Add(
            $"{table.File}: {problem}, so no crash has one. "
                + "If the file has coordinates, name their columns with --x and --y, and any grid with --crs."
        );
    }

    private static string Describe(UsablePair pair)
    {
        var source = pair.Source;
        return source.Crs.IsDegrees ? source.Name : $"{source.Name} in {source.Crs.Name} ({pair.Reading.CrsEvidence})";
    }

    private static List<string> Doubts(UsablePair[] used)
    {
        var doubts = used.Select(pair => pair.Reading.Doubt).OfType<string>().ToList();
        if (used[0] is { IsCoarse: true, Source.Name: var name })
        {
            doubts.Add($"the values of {name} are rounded to a kilometre or more, which cannot tell roads apart.");
        }

        return doubts;
    }

    private void Record(Finding position, UsablePair[] used)
    {
        var crs = used[0].Source.Crs;
        var system = new Finding(table.File, CrsRole, GridReader.Describe(crs), used[0].Reading.CrsEvidence);

        // Naming one of several pairs would lose the others, to which rows fall back.
        if (used is [var only])
        {
            position = position with { Answers = only.Answers };
            if (!crs.IsDegrees && crs.Name.StartsWith("EPSG:", StringComparison.Ordinal))
            {
                system = system with { Answers = [new Answer("crs", crs.Name)] };
            }
        }

        table.Log?.Add(position);
        table.Log?.Add(system);
    }

    private void WarnOfSwap(PositionSource source) =>
        warnings.Add($"{table.File}: the axes of {source.Name} are the wrong way round, and were swapped.");
}
