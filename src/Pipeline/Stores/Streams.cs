namespace RoadRisk.Pipeline.Stores;

internal static class Streams
{
    /// <summary>As in <see cref="Stream.CopyTo(Stream)"/>: small enough to stay off the large object heap.</summary>
    private const int BufferBytes = 80 * 1024;

    /// <param name="checkSize">Is given each length that is reached, and throws if that is too much.</param>
    public static async Task<byte[]> ReadAllAsync(Stream stream, Action<long> checkSize)
    {
        var knownLength = stream.CanSeek ? stream.Length : 0;
        checkSize(knownLength);

        var bytes = new MemoryStream(capacity: (int)knownLength);
        var buffer = new byte[BufferBytes];
        var count = await stream.ReadAsync(buffer);
        while (count > 0)
        {
            checkSize(bytes.Length + count);
            bytes.Write(buffer, 0, count);
            count = await stream.ReadAsync(buffer);
        }

        // A buffer that is exactly full needs no copy.
        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }
}
