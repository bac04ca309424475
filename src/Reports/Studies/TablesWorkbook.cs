using System.Globalization;
using CsvHelper;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace RoadRisk.Reports.Studies;

/// <param name="TextColumns">Those whose cells stay text even if they look like numbers, as ids do.</param>
internal sealed record Sheet(string Name, byte[] Csv, string[] TextColumns);

/// <summary>tables.xlsx: the headlines, and then each analysis's table.</summary>
internal static class TablesWorkbook
{
    /// <summary>A sheet holds twice this, but takes minutes to open then.</summary>
    public const int MaxRows = 500_000;

    public static byte[] Of(Briefing briefing, IEnumerable<Sheet> sheets)
    {
        var book = new Dictionary<string, object>
        {
            ["summary"] = briefing.Chapters.Select(chapter => new Dictionary<string, object?> { ["analysis"] = chapter.Analysis, ["status"] = chapter.Status(), ["result"] = chapter.Line() })
                .Append(new() { ["analysis"] = "", ["status"] = "", ["result"] = $"A sheet has at most {MaxRows:N0} rows. The CSV files have them all." }).ToArray(),
        };
        sheets.ToList().ForEach(sheet => book[sheet.Name] = Rows(sheet).Take(MaxRows));
        var bytes = new MemoryStream();
        bytes.SaveAs(book, configuration: new OpenXmlConfiguration { TableStyles = TableStyles.None, FreezeRowCount = 1 });
        return bytes.ToArray();
    }

    private static IEnumerable<Dictionary<string, object?>> Rows(Sheet sheet)
    {
        using var csv = new CsvParser(new StreamReader(new MemoryStream(sheet.Csv)), CultureInfo.InvariantCulture);
        var columns = csv.Read() ? csv.Record ?? [] : [];
        var isText = Array.ConvertAll(columns, sheet.TextColumns.Contains);
        while (csv.Read())
        {
            var row = new Dictionary<string, object?>(columns.Length);
            for (var i = 0; i < columns.Length; i++)
            {
                // A workbook's text is never run, so the apostrophe that guards it in CSV comes off.
                var text = csv[i] is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? csv[i][1..] : csv[i];
                row[columns[i]] = text.Length == 0 ? null : isText[i] ? text : double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : bool.TryParse(text, out var flag) ? flag : text;
            }

            yield return row;
        }
    }
}
