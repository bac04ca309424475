using System.Runtime.InteropServices;
using System.Text;
using RoadRisk.Models.Inference;

namespace RoadRisk.Pipeline.Stores;

/// <summary>The stored form of draws, laid out in docs/storage.md.</summary>
internal static class DrawsFile
{
    /// <summary>The size of the version, and of each count and length.</summary>
    private const int NumberSize = sizeof(int);

    private static ReadOnlySpan<byte> Magic => "RRDRAWS\n"u8;

    public static byte[] Write(IReadOnlyList<Draws> all)
    {
        var headerSize = Magic.Length + 2 * NumberSize;
        var bytes = GC.AllocateUninitializedArray<byte>(headerSize + all.Sum(SeriesSize));
        using var writer = new BinaryWriter(new MemoryStream(bytes));

        writer.Write(Magic);
        writer.Write(Documents.FormatVersion);
        writer.Write(all.Count);
        foreach (var draws in all)
        {
            WriteSeries(writer, draws);
        }

        return bytes;
    }

    /// <summary>Unpacks each series only when it is reached.</summary>
    public static IEnumerable<Draws> Read(string name, byte[] bytes)
    {
        var reader = new Reader(name, bytes);
        Documents.CheckVersion(name, reader.Version());

        var count = reader.Number();
        for (var index = 0; index < count; index++)
        {
            yield return reader.Series();
        }
    }

    private static int SeriesSize(Draws draws)
    {
        var parametersSize = draws.Parameters.Sum(parameter => ParameterSize(parameter.Name, parameter.Values));
        return TextSize(draws.Series) + NumberSize + parametersSize;
    }

    private static int ParameterSize(string name, float[] values) =>
        TextSize(name) + NumberSize + sizeof(float) * values.Length;

    private static int TextSize(string text) => NumberSize + Encoding.UTF8.GetByteCount(text);

    private static void WriteSeries(BinaryWriter writer, Draws draws)
    {
        WriteText(writer, draws.Series);
        writer.Write(draws.Parameters.Length);
        foreach (var (name, values) in draws.Parameters)
        {
            WriteText(writer, name);
            writer.Write(values.Length);
            writer.BaseStream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }
    }

    private static void WriteText(BinaryWriter writer, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    /// <summary>Reads a file from its start, and calls it damaged if a length points outside it.</summary>
    private sealed class Reader(string fileName, byte[] bytes)
    {
        private int position;

        /// <summary>Null if this is not a file of draws.</summary>
        public int? Version() => Take(Magic.Length).SequenceEqual(Magic) ? Number() : null;

        public int Number() => BitConverter.ToInt32(Take(NumberSize));

        public Draws Series()
        {
            var series = Text();
            var count = Number();
            var parameters = new List<(string Name, float[] Values)>();
            for (var index = 0; index < count; index++)
            {
                var name = Text();
                var values = Values();
                parameters.Add((name, values));
            }

            return new Draws(series, [.. parameters]);
        }

        private string Text()
        {
            var length = Number();
            return Encoding.UTF8.GetString(Take(length));
        }

        private float[] Values()
        {
            long count = Number();
            return MemoryMarshal.Cast<byte, float>(Take(sizeof(float) * count)).ToArray();
        }

        private ReadOnlySpan<byte> Take(long length)
        {
            if (length < 0 || length > bytes.Length - position)
            {
                throw Documents.Damaged(fileName);
            }

            var taken = bytes.AsSpan(position, (int)length);
            position += taken.Length;
            return taken;
        }
    }
}
