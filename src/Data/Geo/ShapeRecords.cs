using System.Buffers.Binary;

namespace RoadRisk.Data.Geo;

/// <summary>
/// Checks the lengths and counts in a .shp against its size, since the library allocates whatever they ask for. The
/// offsets are those of the ESRI Shapefile Technical Description (1998).
/// </summary>
internal static class ShapeRecords
{
    private const int FileLengthOffset = 24;
    private const int FileHeaderBytes = 100;
    private const int RecordHeaderBytes = 8;

    /// <summary>In a record, the counts follow the shape's type and its box.</summary>
    private const int CountsOffset = 36;

    private const int PointBytes = 2 * sizeof(double);

    /// <exception cref="InvalidDataException">A record does not fit.</exception>
    public static void Check(ReadOnlySpan<byte> shp)
    {
        if (shp.Length < FileHeaderBytes)
        {
            throw new InvalidDataException("its .shp is cut short");
        }

        var end = Math.Min(shp.Length, LengthAt(shp, FileLengthOffset));
        var at = FileHeaderBytes;
        for (var number = 1; at + RecordHeaderBytes <= end; number++)
        {
            var length = LengthAt(shp, at + sizeof(int));
            at += RecordHeaderBytes;
            if (length > shp.Length - at || !CountsFit(shp.Slice(at, (int)length)))
            {
                throw new InvalidDataException($"shape {number:N0} of its .shp is damaged or cut short");
            }

            at += (int)length;
        }
    }

    /// <summary>In bytes. The file counts in words of two.</summary>
    private static long LengthAt(ReadOnlySpan<byte> shp, int at) =>
        2L * BinaryPrimitives.ReadUInt32BigEndian(shp[at..]);

    private static long NumberAt(ReadOnlySpan<byte> record, int at) =>
        BinaryPrimitives.ReadUInt32LittleEndian(record[at..]);

    /// <summary>The shape's type ends in 3 for lines, 5 for polygons and 8 for sets of points.</summary>
    private static bool CountsFit(ReadOnlySpan<byte> record)
    {
        if (record.Length < sizeof(int))
        {
            return false;
        }

        return (NumberAt(record, 0) % 10) switch
        {
            3 or 5 => PartsFit(record),
            8 => PointsFit(record),
            _ => true,
        };
    }

    private static bool PointsFit(ReadOnlySpan<byte> record)
    {
        var room = record.Length - CountsOffset - sizeof(int);
        return room >= 0 && NumberAt(record, CountsOffset) * PointBytes <= room;
    }

    private static bool PartsFit(ReadOnlySpan<byte> record)
    {
        const int StartsOffset = CountsOffset + 2 * sizeof(int);
        if (record.Length < StartsOffset)
        {
            return false;
        }

        var parts = NumberAt(record, CountsOffset);
        var points = NumberAt(record, CountsOffset + sizeof(int));
        if (StartsOffset + parts * sizeof(int) + points * PointBytes > record.Length)
        {
            return false;
        }

        for (var part = 0; part < parts; part++)
        {
            if (NumberAt(record, StartsOffset + part * sizeof(int)) > points)
            {
                return false;
            }
        }

        return true;
    }
}
