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
    /// <summary>Vertices are one if they agree to a ten-millionth of a degree, about a centimetre.</summary>
    private const double Precision = 1e7;

    private static readonly string[] Footways = ["footway", "footpath", "path", "steps", "pedestrian", "cycleway", "bridleway", "corridor", "platform", "elevator", "sidewalk", "proposed"];

    private readonly Dictionary<(int, int), int> nodes = [];

    public NetworkReader(string file, byte[] bytes, CrashOptions options, ICollection<string> choices, ICollection<string> warnings)
    {
        var layer = Layer.Read(file, bytes, Dimension.Curve, options.Table.Encoding, warnings).InWgs84(options.Crs);
        var table = Attributes = layer.Attributes;
        var ids = (options.RoadId is null ? table.Usual(["roadid", "linkid", "segmentid", "id", "osmid", "toid", "identifier", "fid", "objectid"]).FirstOrDefault() : table.Named(options.RoadId, "--road-id"))?.AsIds();
        var (names, classes) = (table.Usual(["name", "roadname", "streetname", "street", "name1", "fullname", "ref"]).FirstOrDefault(), table.Usual(["fclass", "highway", "roadclass", "class", "function", "roadtype", "type"]).FirstOrDefault());
        var (speed, traffic, level) = (Numbers("maxspeed", "speedlimit", "speed"), Numbers("aadt", "aadf", "traffic", "volume", "dtv"), Levels());

        var kinds = Enumerable.Range(0, table.RowCount).ToLookup(row =>
            layer.Shapes[row] is not { Dimension: Dimension.Curve, Length: > 0 } ? "that are not lines" : !options.KeepFootways && Footways.Contains(classes?[row].ToLowerInvariant()) ? "that are footways or cycleways (--keep-footways keeps them)" : "");
        Way[] ways = [.. kinds[""].SelectMany(row => LineStringExtracter.GetLines(layer.Shapes[row]).Select(line => new Way(row, level(row), Distinct(line.Coordinates)))).Where(way => way.Points.Length > 1)];
        foreach (var others in kinds.Where(kind => kind.Key.Length > 0))
        {
            (others.Key.Contains("lines") ? warnings : choices).Add($"{file}: left out {Words.Count(others.Count(), "feature")} {others.Key}.");
        }

        var pieces = Split(ways).ToLookup(piece => ids?[piece.Feature] is { Length: > 0 and < Limits.SiteCharacters / 2 } id ? id : $"R{piece.Feature + 1}");
        var taken = pieces.Select(group => group.Key).ToHashSet();
        string Unused(string id) => taken.Add(id) ? id : Unused(id + "'");
        Road[] roads = [.. pieces.SelectMany(group => group.Select((piece, index) => new Road(
            group.Count() == 1 ? group.Key : Unused($"{group.Key}:{index + 1}"), names?[piece.Feature] ?? "", classes?[piece.Feature] ?? "", speed(piece.Feature), traffic(piece.Feature),
            [.. piece.Points.SelectMany(point => (double[])[point.Item1 / Precision, point.Item2 / Precision])], Node(piece.Points[0]), Node(piece.Points[^1]), piece.Feature))).OrderBy(road => road.Id, StringComparer.Ordinal)];
        Network = roads.Length is 0 or > Limits.Roads
            ? throw table.Error(roads.Length == 0 ? "it has no roads. Give a layer of lines." : $"its {roads.Length:N0} roads are over the limit of {Limits.Roads:N0}. Clip it to the region.")
            : new RoadNetwork(roads, [.. nodes.Keys.Select(point => new Place(point.Item1 / Precision, point.Item2 / Precision))]);
        choices.Add($"{file}: {Words.Count(roads.Length, "road")} between {Words.Count(Network.Sites.Count(site => site.Legs > 0), "junction")}{(ids is null ? "" : $", with ids from {ids.Name}")}.");
        if (roads.Count(road => road.Name.Contains('\uFFFD')) is > 0 and var damaged)
        {
            choices.Add($"{file} itself has \uFFFD in place of letters, in the names of {Words.Count(damaged, "road")}. To mend them, export it again from its source as UTF-8.");
        }
    }

    public RoadNetwork Network { get; }

    /// <summary>A row for each feature of the layer.</summary>
    public Table Attributes { get; }

    /// <summary>A layer in which most features are lines.</summary>
    public static bool IsRecognised(string file, byte[] bytes) => Layer.IsGis(bytes) && InputException.IsAvoidedBy(() =>
    {
        if (Layer.Read(file, bytes, Dimension.Curve, null, []).Shapes is var shapes && 2 * shapes.Count(shape => shape?.Dimension == Dimension.Curve) < shapes.Length)
        {
            throw new InputException($"{file} has no roads.");
        }
    });

    private static (int, int)[] Distinct(Coordinate[] points) =>
        Array.ConvertAll(points, point => ((int)Math.Round(point.X * Precision), (int)Math.Round(point.Y * Precision))) is var all ? [.. all.Where((point, i) => i == 0 || point != all[i - 1])] : [];

    /// <summary>Cuts a way at each inner vertex where another ends, or where another on the same level passes. Ways that merely cross are not joined.</summary>
    private static IEnumerable<Way> Split(Way[] ways)
    {
        var ends = ways.SelectMany(way => ((int, int)[])[way.Points[0], way.Points[^1]]).ToHashSet();
        var passes = ways.SelectMany(way => way.Points[1..^1].Select(point => (point, way.Level))).CountBy(pass => pass).Where(pass => pass.Value > 1).Select(pass => pass.Key).ToHashSet();
        foreach (var way in ways)
        {
            for (int start = 0, i = 1; i < way.Points.Length; i++)
            {
                if (i == way.Points.Length - 1 || ends.Contains(way.Points[i]) || passes.Contains((way.Points[i], way.Level)))
                {
                    yield return way with { Points = way.Points[start..(i + 1)] };
                    start = i;
                }
            }
        }
    }

    private int Node((int, int) point) => nodes.TryAdd(point, nodes.Count) ? nodes.Count - 1 : nodes[point];

    /// <summary>Of the first such attribute, reading "30 mph" as 30. Zero is a code for unknown.</summary>
    private Func<int, double?> Numbers(params string[] names)
    {
        var column = Attributes.Usual(names).FirstOrDefault();
        var values = Array.ConvertAll(column?.Values ?? [], text => NumberSpelling.Of(text.Split(' ')[0]).With(DecimalMark.Point));
        return row => column is not null && values[column.Codes[row]] is var value and not (0 or double.NaN) ? value : null;
    }

    /// <summary>OpenStreetMap's layer, or else 1 for a bridge and −1 for a tunnel.</summary>
    private Func<int, int> Levels()
    {
        var (layer, bridge, tunnel) = (Numbers("layer", "level", "zlevel"), Attributes.Find("bridge"), Attributes.Find("tunnel"));
        static bool IsSet(Column? flag, int row) => flag?[row].ToLowerInvariant() is not (null or "" or "f" or "false" or "no" or "n" or "0");
        return row => (int?)layer(row) ?? (IsSet(bridge, row) ? 1 : IsSet(tunnel, row) ? -1 : 0);
    }

    private sealed record Way(int Feature, int Level, (int, int)[] Points);
}
