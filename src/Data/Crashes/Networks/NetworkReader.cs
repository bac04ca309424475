using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>Turns a GIS layer of lines into the road graph.</summary>
internal sealed class NetworkReader
{
    private readonly string file;
    private readonly RoadAttributes features;
    private readonly Twins twins;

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
        var request = new LayerRequest(Dimension.Curve, options.NetworkLayer, options.Table.Encoding);
        var saved = Layer.Read(file, bytes, request, warnings);
        LayerFindings.Record(options.Table.Log, saved, request, options.Crs);

        var layer = saved.InWgs84(options.Crs);
        SavedIn = saved.Crs;
        this.file = file;
        Attributes = layer.Attributes;
        features = new RoadAttributes(Attributes, options.RoadId);
        twins = new Twins(features);

        var byKind = Enumerable
            .Range(0, layer.Shapes.Length)
            .ToLookup(feature => KindOf(layer.Shapes[feature], feature, options.KeepFootways));
        var ways = byKind[FeatureKind.Road].SelectMany(feature => WaysOf(layer.Shapes[feature], feature)).ToList();
        ReportLeftOut(byKind, choices, warnings);

        var roads = MakeRoads(twins.JoinAndSplit(ways));
        CheckCount(roads.Length);
        Network = new RoadNetwork(roads, [.. nodes.Keys.Select(point => point.ToPlace())]);
        twins.Report(file, choices, warnings);
        Describe(saved.Choice, choices);
        if (options.Table.Log is { } log)
        {
            features.Record(log, twins.TrafficNote());
        }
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

    /// <summary>A file with a layer in which most features are lines, or an extract of OpenStreetMap.</summary>
    public static bool IsRecognised(string file, byte[] bytes)
    {
        if (OsmXml.Is(bytes) || OsmPbf.Is(bytes))
        {
            return true;
        }

        var sample = new LayerRequest(Dimension.Curve, IsSample: true);
        return Layer.IsGis(bytes)
            && Recognition.Passes(() =>
                Layer.AreMostly(Layer.Read(file, bytes, sample, warnings: []).Shapes, Dimension.Curve)
            );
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
            Traffic: twins.Traffic(piece),
            Path: piece.ToPath(),
            From: NodeAt(piece.Points[0]),
            To: NodeAt(piece.Points[^1]),
            Feature: piece.Feature
        )
        {
            OtherNames = OtherNames(piece),
        };

    /// <summary>Routes that share a stretch of road are often a line each, with a name each.</summary>
    private string[] OtherNames(Way piece)
    {
        var ofTwins = piece.Twins.SelectMany(twin =>
            features.OtherNames(twin.Feature).Append(features.Name(twin.Feature))
        );
        var names = features.OtherNames(piece.Feature).Concat(ofTwins);
        return [.. names.Where(name => name.Length > 0).Except([features.Name(piece.Feature)])];
    }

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

    private void Describe(LayerChoice? layer, ICollection<string> choices)
    {
        var roads = Words.Count(Network.Roads.Length, "road");
        var junctions = Words.Count(Network.Sites.Count(site => site.Legs > 0), "junction");
        var ids = features.Ids is null ? "" : $", with ids from {features.Ids.Name}";
        var source = layer is { Others.Length: > 0 } ? $"{file}, layer {layer.Name}" : file;
        choices.Add($"{source}: {roads} between {junctions}{ids}.");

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
