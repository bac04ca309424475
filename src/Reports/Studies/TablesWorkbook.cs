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
        var book = new Dictionary<string, object> { ["summary"] = Headlines(briefing) };
        foreach (var sheet in sheets)
        {
            book[sheet.Name] = Rows(sheet).Take(MaxRows);
        }

        var bytes = new MemoryStream();
        var configuration = new OpenXmlConfiguration { TableStyles = TableStyles.None, FreezeRowCount = 1 };
        bytes.SaveAs(book, configuration: configuration);
        return bytes.ToArray();
    }

    private static Dictionary<string, object?>[] Headlines(Briefing briefing)
    {
        var chapters = briefing.Chapters.Select(chapter =>
            Headline(chapter.Analysis, chapter.Status(), chapter.Line())
        );
        var note = $"A sheet has at most {MaxRows:N0} rows. The CSV files have them all.";
        return [.. chapters, Headline(analysis: "", status: "", note)];
    }

    private static Dictionary<string, object?> Headline(string analysis, string status, string result) =>
        new()
        {
            ["analysis"] = analysis,
            ["status"] = status,
            ["result"] = result,
        };

    private static IEnumerable<Dictionary<string, object?>> Rows(Sheet sheet)
    {
        using var csv = new CsvParser(new StreamReader(new MemoryStream(sheet.Csv)), CultureInfo.InvariantCulture);
        if (!csv.Read())
        {
            yield break;
        }

        var columns = csv.Record ?? [];
        var isText = Array.ConvertAll(columns, sheet.TextColumns.Contains);
        while (csv.Read())
        {
            var row = new Dictionary<string, object?>(columns.Length);
            for (var column = 0; column < columns.Length; column++)
            {
                row[columns[column]] = Value(Unguarded(csv[column]), isText[column]);
            }

            yield return row;
        }
    }

    /// <summary>A workbook's text is never run, so the apostrophe that guards it in CSV comes off.</summary>
    private static string Unguarded(string text)
    {
        var isGuarded = text is ['\'', _, ..] && ForecastTable.StartsFormula(text[1]);
        return isGuarded ? text[1..] : text;
    }

    private static object? Value(string text, bool isText)
    {
        if (text.Length == 0)
        {
            return null;
        }

        if (isText)
        {
            return text;
        }

        if (double.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        return bool.TryParse(text, out var flag) ? flag : text;
    }
}
