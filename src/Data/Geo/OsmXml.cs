using System.Xml;

namespace RoadRisk.Data.Geo;

/// <summary>The ways and nodes of an .osm file, as the OpenStreetMap site, Overpass and JOSM write it.</summary>
internal static class OsmXml
{
    public static bool Is(byte[] bytes) => XmlFile.RootOf(bytes) == "osm";

    public static IEnumerable<OsmWay> Ways(byte[] bytes)
    {
        long? id = null;
        var nodes = new List<long>();
        var tags = new Dictionary<string, string>();
        foreach (var node in XmlFile.Nodes(bytes))
        {
            switch (node.NodeType, node.LocalName)
            {
                case (XmlNodeType.Element, "way"):
                    id = node.IsEmptyElement || IsDeleted(node) ? null : IdOf(node, "id");
                    nodes.Clear();
                    tags = [];
                    break;
                case (XmlNodeType.Element, "nd") when id is not null:
                    nodes.Add(IdOf(node, "ref"));
                    break;
                case (XmlNodeType.Element, "tag") when id is not null && node["k"] is { } key && OsmFile.IsKept(key):
                    tags[key] = node["v"] ?? "";
                    break;
                case (XmlNodeType.EndElement, "way") when id is { } way:
                    yield return new OsmWay(way, [.. nodes], tags);
                    id = null;
                    break;
            }
        }
    }

    /// <summary>Overpass's "out geom" gives the positions inside the ways, and no nodes.</summary>
    public static IEnumerable<OsmNode> Nodes(byte[] bytes)
    {
        foreach (var node in XmlFile.Nodes(bytes))
        {
            var idName = node.LocalName == "node" ? "id" : "ref";
            var isPoint = node is { NodeType: XmlNodeType.Element, LocalName: "node" or "nd" };
            if (isPoint && node[idName] is not null && node["lon"] is { } lon && node["lat"] is { } lat)
            {
                yield return new OsmNode(IdOf(node, idName), XmlConvert.ToDouble(lon), XmlConvert.ToDouble(lat));
            }
        }
    }

    private static bool IsDeleted(XmlReader way) => way["action"] == "delete" || way["visible"] == "false";

    private static long IdOf(XmlReader element, string attribute) => XmlConvert.ToInt64(element[attribute] ?? "");
}
