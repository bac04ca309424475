using System.Runtime.InteropServices;
using System.Text;
using RoadRisk.Models.Inference;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The stored form of draws, laid out in docs/storage.md.</summary>
internal static class DrawsFile
{
    private static ReadOnlySpan<byte> Magic => "RRDRAWS\n"u8;

    public static byte[] Write(IReadOnlyList<Draws> all)
    {
        var size = Magic.Length + 8 + all.Sum(draws => TextSize(draws.Series) + 4 + draws.Parameters.Sum(parameter => TextSize(parameter.Name) + 4 + 4 * parameter.Values.Length));
        var bytes = GC.AllocateUninitializedArray<byte>(size);
        using var writer = new BinaryWriter(new MemoryStream(bytes));
        void Text(string text)
        {
            writer.Write(Encoding.UTF8.GetByteCount(text));
            writer.Write(Encoding.UTF8.GetBytes(text));
        }

        writer.Write(Magic);
        writer.Write(Documents.FormatVersion);
        writer.Write(all.Count);
        foreach (var draws in all)
        {
            Text(draws.Series);
            writer.Write(draws.Parameters.Length);
            foreach (var (name, values) in draws.Parameters)
            {
                Text(name);
                writer.Write(values.Length);
                writer.BaseStream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
            }
        }

        return bytes;
    }

    /// <summary>Unpacks each series only when it is reached.</summary>
    public static IEnumerable<Draws> Read(string name, byte[] bytes)
    {
        var position = 0;
        ReadOnlySpan<byte> Take(long count) => count >= 0 && count <= bytes.Length - position ? bytes.AsSpan((position += (int)count) - (int)count, (int)count) : throw Documents.Damaged(name);
        int Number() => BitConverter.ToInt32(Take(4));
        string Text() => Encoding.UTF8.GetString(Take(Number()));

        Documents.CheckVersion(name, Take(Magic.Length).SequenceEqual(Magic) ? Number() : null);
        for (var remaining = Number(); remaining > 0; remaining--)
        {
            var (series, parameters) = (Text(), new List<(string, float[])>());
            for (var count = Number(); count > 0; count--)
            {
                parameters.Add((Text(), MemoryMarshal.Cast<byte, float>(Take(4L * Number())).ToArray()));
            }

            yield return new Draws(series, [.. parameters]);
        }
    }

    private static int TextSize(string text) => 4 + Encoding.UTF8.GetByteCount(text);
}
