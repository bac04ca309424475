using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>Turns a GIS layer of lines into the road graph.</summary>
internal sealed class NetworkReader
{
    private readonly string file;
    private readonly RoadAttributes features;

    /// <summary>The ends of the roads, numbered in the order in which they were met.</summary>
    private readonly Dictionary<WayPoint, int> nodes = [];

    public NetworkReader(
        string file,
        byte[] bytes,
        CrashOptions options,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var saved = Layer.Read(file, bytes, Dimension.Curve, options.Table.Encoding, warnings, options.NetworkLayer);
        var layer = saved.InWgs84(options.Crs);
        SavedIn = saved.Crs;
        this.file = file;
        Attributes = layer.Attributes;
        features = new RoadAttributes(Attributes, options.RoadId);

        var byKind = Enumerable
            .Range(0, layer.Shapes.Length)
            .ToLookup(feature => KindOf(layer.Shapes[feature], feature, options.KeepFootways));
        var ways = byKind[FeatureKind.Road].SelectMany(feature => WaysOf(layer.Shapes[feature], feature)).ToList();
        ReportLeftOut(byKind, choices, warnings);

        var roads = MakeRoads(Way.SplitAtJunctions(ways));
        CheckCount(roads.Length);
        Network = new RoadNetwork(roads, [.. nodes.Keys.Select(point => point.ToPlace())]);
        Describe(choices);
    }

    private enum FeatureKind
    {
        Road,
        Footway,
        NotALine,
    }

    public RoadNetwork Network { get; }

    /// <summary>The coordinate system of the file, where it says.</summary>
    public Crs? SavedIn { get; }

    /// <summary>A row for each feature of the layer.</summary>
    public Table Attributes { get; }

    /// <summary>A layer in which most features are lines.</summary>
    public static bool IsRecognised(string file, byte[] bytes)
    {
        if (!Layer.IsGis(bytes))
        {
            return false;
        }

        try
        {
            var shapes = Layer.Read(file, bytes, Dimension.Curve, encoding: null, warnings: []).Shapes;
            var lines = shapes.Count(shape => shape?.Dimension == Dimension.Curve);
            return 2 * lines >= shapes.Length;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Takes the id, with as many primes added as make it one that no other road has.</summary>
    private static string Claim(string id, HashSet<string> taken)
    {
        while (!taken.Add(id))
        {
            id += "'";
        }

        return id;
    }

    private FeatureKind KindOf(Geometry? shape, int feature, bool keepFootways)
    {
        if (shape is not { Dimension: Dimension.Curve, Length: > 0 })
        {
            return FeatureKind.NotALine;
        }

        return !keepFootways && features.IsFootway(feature) ? FeatureKind.Footway : FeatureKind.Road;
    }

    private IEnumerable<Way> WaysOf(Geometry? shape, int feature)
    {
        var level = features.Level(feature);
        var ways = LineStringExtracter.GetLines(shape).Select(line => Way.Along(line, feature, level));
        return ways.Where(way => way.Points.Length > 1);
    }

    /// <summary>In the order of their ids. Pieces that would share an id are told apart by :1, :2 and so on.</summary>
    private Road[] MakeRoads(IEnumerable<Way> pieces)
    {
        var piecesById = pieces.ToLookup(piece => features.Id(piece.Feature));
        var taken = piecesById.Select(group => group.Key).ToHashSet();
        var roads = new List<Road>();
        foreach (var group in piecesById)
        {
            var isWhole = group.Count() == 1;
            foreach (var (index, piece) in group.Index())
            {
                var id = isWhole ? group.Key : Claim($"{group.Key}:{index + 1}", taken);
                roads.Add(MakeRoad(id, piece));
            }
        }

        return [.. roads.OrderBy(road => road.Id, StringComparer.Ordinal)];
    }

    private Road MakeRoad(string id, Way piece) =>
        new(
            Id: id,
            Name: features.Name(piece.Feature),
            Class: features.Class(piece.Feature),
            SpeedLimit: features.SpeedLimit(piece.Feature),
            Traffic: features.Traffic(piece.Feature),
            Path: piece.ToPath(),
            From: NodeAt(piece.Points[0]),
            To: NodeAt(piece.Points[^1]),
            Feature: piece.Feature
        );

    private int NodeAt(WayPoint point)
    {
        if (!nodes.TryGetValue(point, out var node))
        {
            node = nodes.Count;
            nodes[point] = node;
        }

        return node;
    }

    private void CheckCount(int roads)
    {
        if (roads == 0)
        {
            throw Attributes.Error("it has no roads. Give a layer of lines.");
        }

        if (roads > Limits.Roads)
        {
            throw Attributes.Error(
                $"its {roads:N0} roads are over the limit of {Limits.Roads:N0}. Clip it to the region."
            );
        }
    }

    private void ReportLeftOut(
        ILookup<FeatureKind, int> byKind,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        foreach (var kind in byKind)
        {
            var leftOut = $"{file}: left out {Words.Count(kind.Count(), "feature")}";
            switch (kind.Key)
            {
                case FeatureKind.NotALine:
                    warnings.Add($"{leftOut} that are not lines.");
                    break;
                case FeatureKind.Footway:
                    choices.Add($"{leftOut} that are footways or cycleways (--keep-footways keeps them).");
                    break;
            }
        }
    }

    private void Describe(ICollection<string> choices)
    {
        var roads = Words.Count(Network.Roads.Length, "road");
        var junctions = Words.Count(Network.Sites.Count(site => site.Legs > 0), "junction");
        var ids = features.Ids is null ? "" : $", with ids from {features.Ids.Name}";
        choices.Add($"{file}: {roads} between {junctions}{ids}.");

        var damaged = Network.Roads.Count(road => road.Name.Contains(TextEncodings.LostLetter));
        if (damaged > 0)
        {
            choices.Add(
                $"{file} itself has {TextEncodings.LostLetter} in place of letters, "
                    + $"in the names of {Words.Count(damaged, "road")}. "
                    + "To mend them, export it again from its source as UTF-8."
            );
        }
    }
}
