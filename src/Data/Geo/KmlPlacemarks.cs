using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using NetTopologySuite.Geometries;

namespace RoadRisk.Data.Geo;

/// <param name="Folder">The name of the innermost folder or document that has one.</param>
internal sealed record Placemark(string Folder, Geometry? Shape, (string Name, object? Value)[] Attributes);

/// <summary>Reads the placemarks of one KML document, in order.</summary>
internal sealed partial class KmlPlacemarks
{
    /// <summary>Three corners, and the first again.</summary>
    private const int FewestRingPoints = 4;

    /// <summary>The names of the elements that are open, by depth.</summary>
    private readonly string[] path = new string[XmlFile.MaxDepth];

    private readonly Stack<string> folders = [];
    private readonly StringBuilder text = new();

    // What has been read of the present placemark.
    private readonly List<(string Name, object? Value)> data = [];
    private readonly List<(string Name, object? Value)> labels = [];
    private readonly List<Geometry> parts = [];
    private readonly List<LinearRing> rings = [];
    private string dataName = "";

    private KmlPlacemarks(string file) => folders.Push(Path.GetFileNameWithoutExtension(file));

    public static IEnumerable<Placemark> Read(string file, byte[] bytes)
    {
        var reader = new KmlPlacemarks(file);
        return XmlFile.Nodes(bytes).Select(reader.Visit).OfType<Placemark>();
    }

    /// <summary>Each is "longitude,latitude" and perhaps ",height", with white space between them.</summary>
    private static Coordinate[] Coordinates(string list)
    {
        var tuples = SpacedComma().Replace(list, ",").Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(tuples, CoordinateOf);
    }

    private static Coordinate CoordinateOf(string tuple)
    {
        var numbers = tuple.TrimEnd(',').Split(',');
        if (numbers.Length is 2 or 3 && Number(numbers[0]) is { } lon && Number(numbers[1]) is { } lat)
        {
            return new Coordinate(lon, lat);
        }

        throw new InvalidDataException($"{Models.Words.Quote(tuple)} is not a longitude and a latitude");
    }

    private static double? Number(string digits) =>
        double.TryParse(digits, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>ArcGIS writes a feature's attributes only as a table of HTML in its description.</summary>
    private static IEnumerable<(string Name, object? Value)> Described(string description)
    {
        foreach (Match row in TableRow().Matches(description))
        {
            var name = WebUtility.HtmlDecode(row.Groups["name"].Value).Trim();
            var value = WebUtility.HtmlDecode(row.Groups["value"].Value);
            if (name.Length > 0)
            {
                yield return (name, value == "<Null>" ? null : value);
            }
        }
    }

    [GeneratedRegex(@"\s+,\s*|,\s+", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedComma();

    [GeneratedRegex(
        @"<tr[^<>]*>\s*<t[dh][^<>]*>(?<name>[^<]*)</t[dh]>\s*<td[^<>]*>(?<value>[^<]*)</td>\s*</tr>",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TableRow();

    /// <summary>The placemark that ends at this node, if one does.</summary>
    private Placemark? Visit(XmlReader node)
    {
        switch (node.NodeType)
        {
            case XmlNodeType.Element when !node.IsEmptyElement:
                Open(node);
                break;
            case XmlNodeType.Text or XmlNodeType.CDATA:
                text.Append(node.Value);
                break;
            case XmlNodeType.EndElement when node.LocalName == "Placemark":
                return new Placemark(folders.Peek(), Shape(), [.. data, .. labels]);
            case XmlNodeType.EndElement when node.Depth > 0:
                Close(node.LocalName, parent: path[node.Depth - 1]);
                break;
        }

        return null;
    }

    private void Open(XmlReader element)
    {
        path[element.Depth] = element.LocalName;
        text.Clear();
        switch (element.LocalName)
        {
            case "Folder" or "Document" when element.Depth > 0:
                folders.Push(folders.Peek());
                break;
            case "Placemark":
                data.Clear();
                labels.Clear();
                parts.Clear();
                rings.Clear();
                break;
            case "Data" or "SimpleData":
                dataName = element.GetAttribute("name") ?? "data";
                break;
        }
    }

    private void Close(string element, string parent)
    {
        switch (element, parent)
        {
            case ("Folder" or "Document", _):
                folders.Pop();
                break;
            case ("name", "Folder" or "Document") when text.ToString().Trim() is { Length: > 0 } name:
                folders.Pop();
                folders.Push(name);
                break;
            case ("name", "Placemark"):
                labels.Add(("name", text.ToString()));
                break;
            case ("when", "TimeStamp") or ("begin", "TimeSpan"):
                labels.Add(("timestamp", text.ToString()));
                break;
            case ("description", "Placemark"):
                labels.AddRange(Described(text.ToString()));
                break;
            case ("SimpleData", _) or ("value", "Data"):
                data.Add((dataName, text.ToString()));
                break;
            case ("coordinates", _):
                AddPart(parent, Coordinates(text.ToString()));
                break;
            case ("Polygon", _) when rings.Count > 0:
                parts.Add(new Polygon(rings[0], [.. rings.Skip(1)]));
                rings.Clear();
                break;
            case ("LinearRing", "Placemark" or "MultiGeometry"):
                // With no polygon round it, a ring is a line.
                parts.AddRange(rings);
                rings.Clear();
                break;
        }
    }

    private void AddPart(string kind, Coordinate[] points)
    {
        switch (kind)
        {
            case "Point" when points.Length > 0:
                parts.Add(new Point(points[0]));
                break;
            case "LineString" when points.Length > 1:
                parts.Add(new LineString(points));
                break;
            case "LinearRing" when points.Length > 0:
                Coordinate[] closed = points[0].Equals2D(points[^1]) ? points : [.. points, points[0].Copy()];
                if (closed.Length >= FewestRingPoints)
                {
                    rings.Add(new LinearRing(closed));
                }

                break;
        }
    }

    /// <summary>
    /// The parts of the highest dimension. A point beside a line or a polygon only carries its label.
    /// </summary>
    private Geometry? Shape()
    {
        if (parts.Count == 0)
        {
            return null;
        }

        var dimension = parts.Max(part => part.Dimension);
        return GeometryFactory.Default.BuildGeometry(parts.FindAll(part => part.Dimension == dimension));
    }
}
