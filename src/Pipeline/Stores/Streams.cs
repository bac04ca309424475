namespace RoadRisk.Pipeline.Stores;

internal static class Streams
{
    /// <param name="checkSize">Is given each length that is reached, and throws if that is too much.</param>
    public static async Task<byte[]> ReadAllAsync(Stream stream, Action<long> checkSize)
    {
        checkSize(stream.CanSeek ? stream.Length : 0);
        var (bytes, buffer) = (new MemoryStream(stream.CanSeek ? (int)stream.Length : 0), new byte[81920]);
        while (await stream.ReadAsync(buffer) is > 0 and var count)
        {
            checkSize(bytes.Length + count);
            bytes.Write(buffer, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }
}
