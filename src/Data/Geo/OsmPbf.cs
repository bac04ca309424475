using System.Buffers.Binary;
using System.IO.Compression;
using OsmSharp.IO.PBF;
using OsmSharp.Streams;
using ProtoBuf;

namespace RoadRisk.Data.Geo;

/// <summary>The ways and nodes of an .osm.pbf file, which is a row of compressed blocks.</summary>
internal static class OsmPbf
{
    /// <summary>The format's own limit on a block, once it is unpacked.</summary>
    private const int MaxBlockBytes = 32 * 1024 * 1024;

    private const int BufferBytes = 80 * 1024;

    /// <summary>After the length of the first block's header comes its type, as a text of nine letters.</summary>
    public static bool Is(byte[] bytes) =>
        bytes.Length > sizeof(int) && bytes.AsSpan(sizeof(int)).StartsWith("\n\tOSMHeader"u8);

    public static IEnumerable<OsmWay> Ways(byte[] bytes)
    {
        CheckBlocks(bytes);
        using var source = new PBFOsmStreamSource(new MemoryStream(bytes));
        while (source.MoveNext(ignoreNodes: true, ignoreWays: false, ignoreRelations: true))
        {
            if (source.Current() is OsmSharp.Way { Id: { } id, Nodes: { } nodes, Tags: { } tags })
            {
                var kept = tags.Where(tag => OsmFile.IsKept(tag.Key));
                yield return new OsmWay(id, nodes, kept.ToDictionary(tag => tag.Key, tag => tag.Value));
            }
        }
    }

    /// <summary>To be read after <see cref="Ways"/>, which checks the file.</summary>
    public static IEnumerable<OsmNode> Nodes(byte[] bytes)
    {
        using var source = new PBFOsmStreamSource(new MemoryStream(bytes));
        while (source.MoveNext(ignoreNodes: false, ignoreWays: true, ignoreRelations: true))
        {
            if (source.Current() is OsmSharp.Node { Id: { } id, Longitude: { } lon, Latitude: { } lat })
            {
                yield return new OsmNode(id, lon, lat);
            }
        }
    }

    /// <summary>The library trusts each length, and unpacks a block however large it grows.</summary>
    private static void CheckBlocks(ReadOnlySpan<byte> rest)
    {
        var unpacked = 0L;
        while (!rest.IsEmpty)
        {
            var headerLength = BinaryPrimitives.ReadInt32BigEndian(Take(ref rest, sizeof(int)));
            var header = Serializer.Deserialize<BlobHeader>(Take(ref rest, headerLength));
            if (header.type is not ("OSMHeader" or "OSMData"))
            {
                // The library would take it for the end of the file.
                throw new InvalidDataException("a block is of an unknown type");
            }

            unpacked += UnpackedLength(Serializer.Deserialize<Blob>(Take(ref rest, header.datasize)));
            if (unpacked > Limits.UnzippedBytes)
            {
                throw new InvalidDataException($"it unpacks to more than the limit of {Limits.UnzippedGigabytes} GB");
            }
        }
    }

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> rest, int length)
    {
        if (length <= 0 || length > rest.Length)
        {
            throw new InvalidDataException("it is damaged or cut short");
        }

        var taken = rest[..length];
        rest = rest[length..];
        return taken;
    }

    private static int UnpackedLength(Blob block)
    {
        if (block.zlib_data is null)
        {
            return block.raw?.Length ?? throw new InvalidDataException("a block is not compressed with zlib");
        }

        using var stream = new ZLibStream(new MemoryStream(block.zlib_data), CompressionMode.Decompress);
        var buffer = new byte[BufferBytes];
        var length = 0;
        while (stream.Read(buffer) is > 0 and var count)
        {
            length += count;
            if (length > MaxBlockBytes)
            {
                throw new InvalidDataException("a block is larger than the format allows");
            }
        }

        return length;
    }
}
