using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Positions;

/// <summary>Chooses the source of a table's positions, and those to fall back on.</summary>
/// <param name="sample">The rows from which everything is judged.</param>
internal sealed class PositionChooser(CrashTable crashes, int[] sample, PositionReport report)
{
    // What adds to a pair's score. A better kind of name is a clear lead, and so is being twice as full.
    private const double ForDegreeNames = 0.26;
    private const double ForOtherNames = 0.13;
    private const double ForNeighbours = 0.11;
    private const double ForBeingFull = 0.24;

    /// <summary>A pair that is rounded, or misses the surroundings, keeps only this share of its gains.</summary>
    private const double KeptIfFlawed = 0.2;

    private readonly Table table = crashes.Table;
    private readonly Landmarks landmarks = new(crashes.Options.Surroundings);
    private readonly List<UsablePair> usable = [];
    private readonly List<(PairSample Sample, PairReading Reading)> questions = [];

    /// <summary>Whether any column or shape was taken for a position, even an empty one.</summary>
    public bool HasColumns { get; private set; }

    private bool HasFirmPair => usable.Exists(pair => pair.Reading.IsFirm);

    /// <summary>Best first.</summary>
    /// <exception cref="InputException">There seem to be positions, but how to read them is in doubt.</exception>
    public PositionSource[] Choose()
    {
        var shapes = ReadShapes();
        var pairs = CrashPositions.Candidates(table, crashes.Options);
        var reader = new PairReader(crashes, landmarks);
        Read(pairs.Where(pair => pair.Grounds != PairGrounds.Faint), reader);
        if (shapes is null && !HasFirmPair && landmarks.Surroundings is not null)
        {
            Read(pairs.Where(pair => pair.Grounds == PairGrounds.Faint), reader);
        }

        var sources = shapes is null ? ChooseColumns(pairs) : WithFallbacks(shapes);
        HasColumns = sources.Length > 0 || Array.Exists(pairs, pair => pair.Grounds >= PairGrounds.UsualNames);
        foreach (var (pair, reading) in questions)
        {
            if (pair.Pair.Grounds > PairGrounds.Values && PlacesMore(pair, sources))
            {
                report.Unread(reading);
            }
        }

        return sources;
    }

    /// <summary>A missing shape gives zeros, which are a code for unknown.</summary>
    private static (double X, double Y) PointOf(Geometry? shape)
    {
        if (shape is null || shape.IsEmpty)
        {
            return (0, 0);
        }

        var centroid = shape.Centroid;
        return (centroid.X, centroid.Y);
    }

    private static bool PlacesMore(PairSample pair, IEnumerable<PositionSource> sources) =>
        Array.Exists(pair.Rows, row => sources.All(source => source.At(row) is null));

    /// <summary>Null unless the file is a GIS layer with some shapes.</summary>
    private PositionSource? ReadShapes()
    {
        if (crashes.Shapes is not { } shapes || Array.TrueForAll(shapes, shape => shape is null || shape.IsEmpty))
        {
            return null;
        }

        var source = new PositionSource("its points", row => PointOf(shapes[row]), Crs.Wgs84);
        var points = sample.Select(source.Point).Where(point => !PositionSource.IsUnknown(point)).ToArray();
        var swapped = source with { IsSwapped = true };
        var region = landmarks.Surroundings?.Region;
        if (region is not null && swapped.CountIn(region, points) > source.CountIn(region, points))
        {
            source = swapped;
        }

        landmarks.Add(source, source.ToPlaces(points));
        report.Shapes(source);
        return source.Screened(points);
    }

    private void Read(IEnumerable<CandidatePair> pairs, PairReader reader)
    {
        var samples = pairs.Select(pair => new PairSample(table, pair, sample, crashes.Options.Table.Decimal));
        foreach (var pair in samples.Where(pair => pair.Rows.Length > 0).OrderBy(reader.Need))
        {
            if (reader.IsOnUnknownGrid(pair) && !CouldImprove(pair))
            {
                continue;
            }

            var reading = reader.Read(pair);
            if (reading.Source is { } source)
            {
                usable.Add(new UsablePair(pair, reading, source));
            }
            else if (reading.Question is not null)
            {
                questions.Add((pair, reading));
            }
        }
    }

    /// <summary>Identifying a grid is slow, and pointless where other pairs place every crash well.</summary>
    private bool CouldImprove(PairSample pair) =>
        usable.Exists(IsFlawed) || PlacesMore(pair, landmarks.Known.Select(known => known.Source));

    private bool IsFlawed(UsablePair pair) =>
        pair.IsCoarse || (landmarks.Surroundings is not null && !pair.Reading.IsBorneOut);

    private PositionSource[] WithFallbacks(PositionSource shapes)
    {
        var agreeing = usable.Where(pair => pair.Reading.IsFirm && pair.AgreesWith(shapes, isOtherCoarse: false));
        return [shapes, .. agreeing.Select(pair => pair.Source)];
    }

    private PositionSource[] ChooseColumns(CandidatePair[] pairs)
    {
        if (!HasFirmPair && questions.Count > 0)
        {
            throw report.Question(questions.MaxBy(question => question.Reading.Pair.Grounds).Reading);
        }

        var ranked = usable.Select(ToCandidate).OrderByDescending(candidate => candidate.Score).ToArray();
        var winner = Contest.Decide(table, PositionReport.Role, Rivals(ranked), (one, other) => one.AgreesWith(other));
        if (winner is null)
        {
            ReportNone(pairs);
            return [];
        }

        // Degrees need no change of datum, so they go before a grid that says the same.
        var used = ranked
            .Where(candidate => candidate == winner || candidate.Value.CanStandInFor(winner.Value))
            .OrderBy(candidate => candidate.Value.IsCoarse)
            .ThenBy(candidate => !candidate.Value.Source.Crs.IsDegrees)
            .ToArray();
        report.Columns(used, ranked);
        return Array.ConvertAll(used, candidate => candidate.Value.Source);
    }

    private void ReportNone(CandidatePair[] pairs)
    {
        if (CrashPositions.AreDeclined(table, crashes.Options))
        {
            report.Declined();
        }
        else
        {
            report.Nothing(pairs);
        }
    }

    /// <summary>A pair that is known only by its values is no rival to a sound one with names.</summary>
    private Candidate<UsablePair>[] Rivals(Candidate<UsablePair>[] ranked)
    {
        var named = Array.FindAll(ranked, candidate => candidate.Value.Pair.Grounds > PairGrounds.Values);
        return Array.TrueForAll(named, candidate => IsFlawed(candidate.Value)) ? ranked : named;
    }

    private Candidate<UsablePair> ToCandidate(UsablePair pair)
    {
        var fullness = (double)sample.Count(row => pair.Source.At(row) is not null) / sample.Length;
        var gains = ForNames(pair.Pair) + ForBeingFull * fullness;
        var score = Contest.Plausible + (IsFlawed(pair) ? KeptIfFlawed * gains : gains);
        return new Candidate<UsablePair>(pair, pair.Pair.Columns, score, pair.Reading.Evidence, pair.Answers);
    }

    private double ForNames(CandidatePair pair)
    {
        if (pair.Grounds >= PairGrounds.UsualNames && AxisWords.SayDegrees(pair.X, pair.Y))
        {
            return ForDegreeNames;
        }

        if (pair.Grounds >= PairGrounds.NamesAndValues)
        {
            return ForOtherNames;
        }

        var apart = Math.Abs(Array.IndexOf(table.Columns, pair.X) - Array.IndexOf(table.Columns, pair.Y));
        return apart <= 1 ? ForNeighbours : 0;
    }
}
