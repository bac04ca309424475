using System.Text;
using OsmSharp;
using OsmSharp.Streams;
using OsmSharp.Tags;
using RoadRisk.Tests.Data.Crashes;

namespace RoadRisk.Tests.Data.Geo;

/// <summary>A T junction, in the formats that a network may come in.</summary>
internal static class GisSamples
{
    public const string KmlText = """
        <?xml version="1.0" encoding="UTF-8"?>
        <!-- A comment may mention <osm> before the root. -->
        <kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Town</name>
        <Folder><name>Streets</name>
          <Placemark><name>High Street</name>
            <ExtendedData><Data name="id"><value>1</value></Data>
              <Data name="aadt"><value>900</value></Data></ExtendedData>
            <LineString><coordinates>4,54,0 4.001,54,0
              4.002, 54, 0</coordinates></LineString></Placemark>
          <Placemark><name>Mill Lane</name>
            <description><![CDATA[<table><tr><td>id</td><td>2</td></tr>
              <tr><td>aadt</td><td>50</td></tr></table>]]></description>
            <MultiGeometry><Point><coordinates>4.001,54.0005</coordinates></Point>
            <LineString><coordinates>4.001,54 4.001,54.001</coordinates></LineString></MultiGeometry></Placemark>
        </Folder>
        <Folder><name>Wards</name>
          <Placemark><name>Centre</name><Polygon><outerBoundaryIs><LinearRing>
            <coordinates>3.9,53.9 4.1,53.9 4.1,54.1 3.9,54.1</coordinates>
          </LinearRing></outerBoundaryIs></Polygon></Placemark>
        </Folder>
        <Folder><name>Crashes</name>
          <Placemark><TimeStamp><when>2020-03-04</when></TimeStamp>
            <Point><coordinates>4.0002,54</coordinates></Point></Placemark>
        </Folder>
        </Document></kml>
        """;

    private static readonly (long Id, double Lon, double Lat)[] Nodes =
    [
        (1, 4, 54),
        (2, 4.001, 54),
        (3, 4.002, 54),
        (4, 4.001, 54.001),
        (5, 4.0005, 54),
        (6, 4.0005, 53.999),
        (7, 4.0005, 54.001),
    ];

    /// <summary>The bridge shares a node with the street below it, and node 99 is beyond the extract.</summary>
    private static readonly (long Id, long[] Nodes, Tag[] Tags)[] Ways =
    [
        (1, [1, 5, 2, 3], [new("highway", "primary"), new("name", "High Street"), new("ref", "A1")]),
        (2, [2, 4, 99], [new("highway", "residential"), new("name", "Mill Lane")]),
        (3, [6, 5, 7], [new("highway", "motorway"), new("bridge", "yes")]),
        (4, [1, 6], [new("highway", "footway")]),
        (5, [3, 4], [new("waterway", "stream")]),
        (6, [3, 6], [new("highway", "construction")]),
    ];

    public static byte[] Kml() => Encoding.UTF8.GetBytes(KmlText);

    public static byte[] Kmz() => Preparing.Zip(("doc.kml", Kml()), ("files/icon.png", [1]));

    public static byte[] OsmXml() => Osm(stream => new XmlOsmStreamTarget(stream));

    public static byte[] OsmPbf() => Osm(stream => new PBFOsmStreamTarget(stream, compress: true));

    /// <summary>The files of a shapefile of three roads, under another name.</summary>
    public static (string Name, byte[] Bytes)[] Shapefile(string stem)
    {
        string[] extensions = ["shp", "shx", "dbf", "prj"];
        return Array.ConvertAll(extensions, extension =>
            ($"{stem}.{extension}", File.ReadAllBytes(Needs.Shared($"cases/loose-shapefile/roads.{extension}")))
        );
    }

    /// <summary>The writer of PBF needs an edit's details.</summary>
    private static T Edited<T>(T element, long id)
        where T : OsmGeo
    {
        element.Id = id;
        element.Version = 1;
        element.ChangeSetId = 1;
        element.UserId = 1;
        element.UserName = "mapper";
        element.TimeStamp = DateTime.UnixEpoch;
        element.Visible = true;
        return element;
    }

    private static byte[] Osm(Func<Stream, OsmStreamTarget> open)
    {
        var bytes = new MemoryStream();
        var target = open(bytes);
        target.Initialize();
        foreach (var (id, lon, lat) in Nodes)
        {
            target.AddNode(Edited(new Node { Longitude = lon, Latitude = lat }, id));
        }

        foreach (var (id, nodes, tags) in Ways)
        {
            target.AddWay(Edited(new Way { Nodes = nodes, Tags = new TagsCollection(tags) }, id));
        }

        target.Flush();
        target.Close();
        return bytes.ToArray();
    }
}
