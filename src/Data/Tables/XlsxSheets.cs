using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace RoadRisk.Data.Tables;

/// <summary>A workbook in the format of Excel 2007 and later.</summary>
internal sealed partial class XlsxSheets(byte[] bytes) : ISheets
{
    /// <summary>The file that tells such a workbook from any other zip archive.</summary>
    public const string MainEntry = "xl/workbook.xml";

    private const string RelationsEntry = "xl/_rels/workbook.xml.rels";
    private const int BlockBytes = 64 * 1024;

    /// <summary>
    /// Longer than the tag of a merged range, so that one which spans two blocks is whole in the second.
    /// </summary>
    private const int OverlapBytes = 128;

    private const int LettersInAlphabet = 26;

    public string Format => "xlsx";

    public List<string> Names() => new MemoryStream(bytes).GetSheetNames();

    public IEnumerable<(int Number, string[] Cells)> Rows(string sheet)
    {
        // The cache would spill a large workbook's text into the working directory.
        var configuration = new OpenXmlConfiguration { EnableSharedStringCache = false };
        IEnumerable<object> rows = new MemoryStream(bytes).Query(
            sheetName: sheet,
            excelType: ExcelType.XLSX,
            configuration: configuration
        );
        var merged = new MergedCells(MergedRanges(sheet));
        foreach (var (row, cells) in rows.Index())
        {
            var values = ((IDictionary<string, object?>)cells).Values;
            yield return (row + 1, merged.Fill(row, [.. values.Select(Workbook.Text)]));
        }
    }

    private HashSet<MergedRange> MergedRanges(string sheet)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        var id = LookUp(zip, MainEntry, key: ("name", sheet), wanted: "id");
        var target = LookUp(zip, RelationsEntry, key: ("Id", id), wanted: "Target");
        var path = target.StartsWith('/') ? target[1..] : $"xl/{target}";
        if (zip.GetEntry(path) is not { } entry)
        {
            return [];
        }

        using var xml = entry.Open();
        return MergedRangesIn(xml);
    }

    /// <summary>An attribute of the first element that has the key. Empty if there is none.</summary>
    private static string LookUp(ZipArchive zip, string entryName, (string Name, string Value) key, string wanted)
    {
        using var xml = zip.GetEntry(entryName)?.Open();
        if (xml is null)
        {
            return "";
        }

        using var reader = XmlReader.Create(xml, new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit });
        while (reader.Read())
        {
            var hasKey = reader.NodeType == XmlNodeType.Element && reader.GetAttribute(key.Name) == key.Value;
            while (hasKey && reader.MoveToNextAttribute())
            {
                if (reader.LocalName == wanted)
                {
                    return reader.Value;
                }
            }
        }

        return "";
    }

    /// <summary>
    /// The ranges follow all the cells, and a search of the bytes reaches them far sooner than a parser.
    /// </summary>
    private static HashSet<MergedRange> MergedRangesIn(Stream xml)
    {
        var ranges = new HashSet<MergedRange>();
        var block = new byte[OverlapBytes + BlockBytes];
        var count = BlockBytes;
        while (count == BlockBytes && ranges.Count < Limits.Rows)
        {
            block.AsSpan(BlockBytes).CopyTo(block);
            count = xml.ReadAtLeast(block.AsSpan(OverlapBytes), BlockBytes, throwOnEndOfStream: false);
            var text = block.AsSpan(0, OverlapBytes + count);
            if (text.IndexOf("mergeCell"u8) >= 0)
            {
                ranges.UnionWith(MergeTag().Matches(Encoding.Latin1.GetString(text)).Select(RangeOf));
            }
        }

        return ranges;
    }

    private static MergedRange RangeOf(Match tag)
    {
        var column = tag.Groups["column"]
            .Value.Aggregate(0, (sum, letter) => sum * LettersInAlphabet + letter - 'A' + 1);
        var first = int.Parse(tag.Groups["first"].ValueSpan, CultureInfo.InvariantCulture);
        var last = int.Parse(tag.Groups["last"].ValueSpan, CultureInfo.InvariantCulture);
        return new MergedRange(column - 1, first - 1, last - 1);
    }

    [GeneratedRegex(
        """[<:]mergeCell\s+ref=["'](?<column>[A-Z]{1,3})(?<first>[0-9]{1,7}):[A-Z]{1,3}(?<last>[0-9]{1,7})["']"""
    )]
    private static partial Regex MergeTag();
}
