using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;

namespace RoadRisk.Data.Tables;

/// <summary>An OpenDocument spreadsheet, read as a stream so that its first rows come cheaply.</summary>
internal sealed class OdsSheets(string file, byte[] bytes) : ISheets
{
    private const string MainEntry = "content.xml";
    private const string TableSpace = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    private const string OfficeSpace = "urn:oasis:names:tc:opendocument:xmlns:office:1.0";

    /// <summary>A cell's text lies about eight elements deep.</summary>
    private const int DeepestNesting = 64;

    public string Format => "OpenDocument";

    /// <param name="entries">The names of the files in a zip archive.</param>
    public static bool Is(string[] entries) => entries.Contains(MainEntry) && entries.Contains("mimetype");

    public List<string> Names()
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        using var xml = Open(zip);
        var names = new List<string>();
        while (NextSheet(xml) is { } name)
        {
            names.Add(name);
        }

        return names;
    }

    public IEnumerable<(int Number, string[] Cells)> Rows(string sheet)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        using var xml = Open(zip);
        var name = NextSheet(xml);
        while (name is not null && name != sheet)
        {
            name = NextSheet(xml);
        }

        var merged = new MergedCells([]);
        var row = 0;
        var width = 0;
        foreach (var _ in Within(xml).Where(node => IsElement(node, "table-row")))
        {
            var repeats = Repeats(xml, "number-rows-repeated");
            var cells = ReadRow(xml, row, merged);

            // A row ends at its last text, where other workbooks' rows are all as wide as the sheet.
            width = Math.Max(width, cells.Count);
            for (var i = 0; i < repeats && cells.Count > 0; i++)
            {
                yield return (
                    row + i + 1,
                    merged.Fill(row + i, [.. cells, .. Enumerable.Repeat("", width - cells.Count)])
                );
            }

            row = Math.Min(row + repeats, Limits.Rows);
        }
    }

    private static XmlReader Open(ZipArchive zip)
    {
        var content = zip.GetEntry(MainEntry)?.Open() ?? Stream.Null;
        return XmlReader.Create(
            content,
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, CloseInput = true }
        );
    }

    private static string? NextSheet(XmlReader xml)
    {
        while (Advance(xml))
        {
            if (IsElement(xml, "table"))
            {
                return xml.GetAttribute("name", TableSpace) ?? "";
            }
        }

        return null;
    }

    private static bool Advance(XmlReader xml)
    {
        if (xml.Depth > DeepestNesting)
        {
            throw new InvalidDataException($"it is nested more than {DeepestNesting} deep");
        }

        return xml.Read();
    }

    /// <summary>Moves the reader to each node inside the element that it is on.</summary>
    private static IEnumerable<XmlReader> Within(XmlReader xml)
    {
        var depth = xml.Depth;
        var isEmpty = xml.IsEmptyElement;
        while (!isEmpty && Advance(xml) && xml.Depth > depth)
        {
            yield return xml;
        }
    }

    private static bool IsElement(XmlReader xml, string name) =>
        xml.NodeType == XmlNodeType.Element && xml.LocalName == name && xml.NamespaceURI == TableSpace;

    private static int Repeats(XmlReader xml, string attribute)
    {
        var isGiven = int.TryParse(
            xml.GetAttribute(attribute, TableSpace),
            CultureInfo.InvariantCulture,
            out var count
        );
        return isGiven ? Math.Clamp(count, 1, Limits.Rows) : 1;
    }

    /// <summary>Up to the last cell with text. Sheets are padded with thousands of empty ones.</summary>
    private List<string> ReadRow(XmlReader xml, int row, MergedCells merged)
    {
        var cells = new List<string>();
        var column = 0;
        foreach (
            var _ in Within(xml).Where(node => IsElement(node, "table-cell") || IsElement(node, "covered-table-cell"))
        )
        {
            var repeats = Repeats(xml, "number-columns-repeated");
            var spannedRows = Repeats(xml, "number-rows-spanned");
            var text = ReadCell(xml);
            if (text.Length > 0)
            {
                CheckWidth(row, column + repeats);
                cells.AddRange(Enumerable.Repeat("", column - cells.Count));
                cells.AddRange(Enumerable.Repeat(text, repeats));
                merged.Open(column, text, lastRow: row + spannedRows - 1);
            }

            column = Math.Min(column + repeats, Limits.Columns);
        }

        return cells;
    }

    private void CheckWidth(int row, int columns)
    {
        if (columns > Limits.Columns)
        {
            throw new InputException(
                $"{file}, row {row + 1} has more than the limit of {Limits.Columns:N0} columns. "
                    + "Remove those that aren't needed."
            );
        }
    }

    /// <summary>A number or a date as it is stored, and not as the cell's format shows it.</summary>
    private static string ReadCell(XmlReader xml)
    {
        var culture = CultureInfo.InvariantCulture;
        var number = xml.GetAttribute("value", OfficeSpace);
        var date = xml.GetAttribute("date-value", OfficeSpace);
        var clock = xml.GetAttribute("time-value", OfficeSpace);
        var shown = ReadText(xml);
        if (double.TryParse(number, culture, out var value) && !shown.StartsWith('#'))
        {
            return Workbook.Text(value);
        }

        if (DateTime.TryParse(date, culture, DateTimeStyles.AdjustToUniversal, out var time))
        {
            return Workbook.Text(time);
        }

        return clock is null ? shown : Workbook.Text(XmlConvert.ToTimeSpan(clock));
    }

    private static string ReadText(XmlReader xml)
    {
        var text = new StringBuilder();
        var isComment = false;
        foreach (var node in Within(xml))
        {
            if (node.LocalName == "annotation")
            {
                isComment = node.NodeType == XmlNodeType.Element && !node.IsEmptyElement;
            }
            else if (!isComment && text.Length <= Limits.CellCharacters)
            {
                text.Append(TextOf(node));
            }
        }

        return text.ToString().Trim();
    }

    private static string TextOf(XmlReader node) =>
        (node.NodeType, node.LocalName) switch
        {
            (XmlNodeType.Text or XmlNodeType.CDATA, _) => node.Value,
            (XmlNodeType.Whitespace, _) when node.Value == " " => " ",
            (XmlNodeType.Element, "s" or "tab") => " ",
            (XmlNodeType.Element, "p" or "line-break") => "\n",
            _ => "",
        };
}
