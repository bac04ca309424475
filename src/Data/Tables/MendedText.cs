using System.Buffers;
using System.Text;

namespace RoadRisk.Data.Tables;

/// <summary>
/// Text that keeps whatever was UTF-8, with every other byte read in a code page, as a file joined from several
/// exports needs.
/// </summary>
/// <param name="Bytes">The whole of it in UTF-8.</param>
/// <param name="FirstStray">Where the original's first byte that was not UTF-8 lies, or −1.</param>
/// <param name="HasUtf8">Some letter beyond ASCII passed for UTF-8.</param>
/// <param name="IsMixed">Those letters are unlikely to be chance.</param>
internal sealed record MendedText(byte[] Bytes, int FirstStray, bool HasUtf8, bool IsMixed)
{
    private const byte LastAscii = 127;

    /// <summary>A stray byte takes more room in UTF-8, so the buffer starts with one spare byte in this many.</summary>
    private const int BytesPerSpare = 32;

    public static MendedText Of(ReadOnlySpan<byte> bytes, Encoding codePage)
    {
        var utf8OfByte = Utf8OfEachByte(codePage);
        var mended = new MemoryStream(bytes.Length + bytes.Length / BytesPerSpare);
        var firstStray = -1;
        var strays = 0;
        var letters = 0;
        var latinLetters = 0;

        var rest = CopyAscii(bytes, mended);
        while (!rest.IsEmpty)
        {
            if (Rune.DecodeFromUtf8(rest, out var letter, out var length) == OperationStatus.Done)
            {
                letters++;
                latinLetters += letter.Value is >= 'À' and <= 'ÿ' ? 1 : 0;
                mended.Write(rest[..length]);
                rest = rest[length..];
            }
            else
            {
                if (strays == 0)
                {
                    firstStray = bytes.Length - rest.Length;
                }

                strays++;
                mended.Write(utf8OfByte[rest[0]]);
                rest = rest[1..];
            }

            rest = CopyAscii(rest, mended);
        }

        // Other code pages pass for UTF-8 here and there, so a file counts as mixed only where most of it does, or
        // where most of what does is accented Latin letters.
        var isMixed = letters > strays || 2 * latinLetters > letters;
        return new MendedText(mended.ToArray(), firstStray, HasUtf8: letters > 0, isMixed);
    }

    private static byte[][] Utf8OfEachByte(Encoding codePage)
    {
        var codes = Enumerable.Range(0, byte.MaxValue + 1);
        return [.. codes.Select(code => Encoding.Convert(codePage, Encoding.UTF8, [(byte)code]))];
    }

    /// <summary>Copies the ASCII that the text starts with, and returns the rest.</summary>
    private static ReadOnlySpan<byte> CopyAscii(ReadOnlySpan<byte> text, MemoryStream target)
    {
        var firstOther = text.IndexOfAnyExceptInRange((byte)0, LastAscii);
        var length = firstOther < 0 ? text.Length : firstOther;
        target.Write(text[..length]);
        return text[length..];
    }
}
