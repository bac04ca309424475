using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using OsmSharp.IO.PBF;
using ProtoBuf;

namespace RoadRisk.Data.Geo;

/// <summary>
/// The ways and nodes of an .osm.pbf file, which is a row of compressed blocks. OsmSharp's messages are read one by
/// one, because its own stream trusts every length, and fails on extracts that leave out who made each edit.
/// </summary>
internal static class OsmPbf
{
    /// <summary>The format's own limit on a block, once it is unpacked.</summary>
    private const int MaxBlockBytes = 32 * 1024 * 1024;

    private const double NanodegreesPerDegree = 1e9;

    /// <summary>After the length of the first block's header comes its type, as a text of nine letters.</summary>
    public static bool Is(byte[] bytes) =>
        bytes.Length > sizeof(int) && bytes.AsSpan(sizeof(int)).StartsWith("\n\tOSMHeader"u8);

    public static IEnumerable<OsmWay> Ways(byte[] bytes)
    {
        foreach (var block in Blocks(bytes))
        {
            var texts = block.stringtable.s.ConvertAll(Encoding.UTF8.GetString);
            foreach (var way in block.primitivegroup.SelectMany(group => group.ways))
            {
                var tags = way.keys.Zip(way.vals, (key, value) => (Key: texts[(int)key], Value: texts[(int)value]));
                var kept = tags.Where(tag => OsmFile.IsKept(tag.Key)).ToDictionary();
                yield return new OsmWay(way.id, RunningTotals(way.refs), kept);
            }
        }
    }

    public static IEnumerable<OsmNode> Nodes(byte[] bytes)
    {
        foreach (var block in Blocks(bytes))
        {
            foreach (var (id, lon, lat) in block.primitivegroup.SelectMany(NodesOf))
            {
                yield return new OsmNode(
                    id,
                    Lon: (block.lon_offset + block.granularity * lon) / NanodegreesPerDegree,
                    Lat: (block.lat_offset + block.granularity * lat) / NanodegreesPerDegree
                );
            }
        }
    }

    /// <summary>In the block's own units.</summary>
    private static IEnumerable<(long Id, long Lon, long Lat)> NodesOf(PrimitiveGroup group) =>
        group.dense is { } dense
            ? RunningTotals(dense.id).Zip(RunningTotals(dense.lon), RunningTotals(dense.lat))
            : group.nodes.Select(node => (node.id, node.lon, node.lat));

    /// <summary>The file has each number as its difference from the one before.</summary>
    private static long[] RunningTotals(List<long> differences)
    {
        var totals = differences.ToArray();
        for (var i = 1; i < totals.Length; i++)
        {
            totals[i] += totals[i - 1];
        }

        return totals;
    }

    private static IEnumerable<PrimitiveBlock> Blocks(byte[] bytes)
    {
        ReadOnlyMemory<byte> rest = bytes;
        var unpacked = 0L;
        while (!rest.IsEmpty)
        {
            var headerLength = BinaryPrimitives.ReadInt32BigEndian(Take(ref rest, sizeof(int)).Span);
            var header = Serializer.Deserialize<BlobHeader>(Take(ref rest, headerLength));
            var content = Unpack(Serializer.Deserialize<Blob>(Take(ref rest, header.datasize)));
            unpacked += content.Length;
            if (unpacked > Limits.UnzippedBytes)
            {
                throw new InvalidDataException($"it unpacks to more than the limit of {Limits.UnzippedGigabytes} GB");
            }

            if (header.type == "OSMData")
            {
                yield return Serializer.Deserialize<PrimitiveBlock>(content);
            }
            else
            {
                CheckHeader(header.type, content);
            }
        }
    }

    private static void CheckHeader(string type, ReadOnlyMemory<byte> content)
    {
        if (type != "OSMHeader")
        {
            throw new InvalidDataException("a block is of an unknown type");
        }

        if (Serializer.Deserialize<HeaderBlock>(content).required_features.Contains("HistoricalInformation"))
        {
            throw new InvalidDataException("it holds every past version of each road, and only the present is wanted");
        }
    }

    private static ReadOnlyMemory<byte> Take(ref ReadOnlyMemory<byte> rest, int length)
    {
        if (length <= 0 || length > rest.Length)
        {
            throw new InvalidDataException("it is damaged or cut short");
        }

        var taken = rest[..length];
        rest = rest[length..];
        return taken;
    }

    private static ReadOnlyMemory<byte> Unpack(Blob block)
    {
        if (block.zlib_data is null)
        {
            return block.raw ?? throw new InvalidDataException("a block is not compressed with zlib");
        }

        if (block.raw_size is < 0 or > MaxBlockBytes)
        {
            throw new InvalidDataException("a block is larger than the format allows");
        }

        using var stream = new ZLibStream(new MemoryStream(block.zlib_data), CompressionMode.Decompress);
        var content = new byte[block.raw_size];
        stream.ReadExactly(content);

        // Reading on to the end also verifies the checksum.
        if (stream.ReadByte() >= 0)
        {
            throw new InvalidDataException("a block is longer than it says");
        }

        return content;
    }
}
