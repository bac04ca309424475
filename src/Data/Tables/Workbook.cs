using System.Globalization;
using System.IO.Compression;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The rows of an xlsx workbook.</summary>
internal sealed class Workbook(string file, byte[] bytes)
{
    private const int MaxSheets = 200;

    /// <summary>The sheet that the user chose, or the only one whose header is recognised.</summary>
    public string ChooseSheet(string? chosen, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        var sheets = Guarded(SheetNames);
        if (chosen is not null)
        {
            return sheets.Find(sheet => sheet.Equals(chosen, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"{file} has no sheet called {Words.Quote(chosen)}. Its sheets are {Words.List(sheets)}.");
        }

        if (sheets.Count == 1)
        {
            return sheets[0];
        }

        var known = sheets
            .Select(sheet => (Name: sheet, Rows: Rows(sheet).Where(row => row.Filled > 0).Take(Header.SearchedRows).ToList()))
            .Where(sheet => sheet.Rows.Count > 0)
            .Select(sheet => (sheet.Name, Header.Find(sheet.Rows, isKnownName).Known)).ToList();
        var enough = Math.Min(2, known.Select(sheet => sheet.Known).DefaultIfEmpty().Max());
        var candidates = known.Where(sheet => sheet.Known >= enough).Select(sheet => sheet.Name).DefaultIfEmpty(sheets[0]).ToList();
        if (candidates.Count > 1)
        {
            throw new InputException($"{file}: the sheets {Words.List(candidates)} could each hold the table. Choose one with --sheet.");
        }

        if (known.Count > 1)
        {
            warnings.Add($"{file}: read the sheet {Words.Quote(candidates[0])}, and ignored {Words.List(known.Select(sheet => sheet.Name).Except(candidates))}.");
        }

        return candidates[0];
    }

    public IEnumerable<RawRow> Rows(string sheet)
    {
        // The cache would spill a large workbook's text into the working directory.
        var configuration = new OpenXmlConfiguration { EnableSharedStringCache = false };
        using var rows = Guarded(() => ((IEnumerable<object>)new MemoryStream(bytes).Query(sheetName: sheet, excelType: ExcelType.XLSX, configuration: configuration)).GetEnumerator());
        var cells = 0L;
        for (var number = 1; Guarded(rows.MoveNext); number++)
        {
            var values = ((IDictionary<string, object?>)rows.Current).Values;
            if ((cells += values.Count + 1) > Limits.Cells)
            {
                throw new InputException($"{file}: the sheet spans more than the limit of {Limits.Cells:N0} cells. Copy the table alone to a new sheet.");
            }

            yield return RawRow.Of(file, number, [.. values.Select(Text)]);
        }
    }

    public static string Text(object? value) => value switch
    {
        // Excel keeps 15 digits; those beyond are a formula's rounding error, which would make 3 a fraction.
        double number => number.ToString("G15", CultureInfo.InvariantCulture),
        DateTime time => time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private List<string> SheetNames()
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        if (zip.GetEntry("xl/workbook.xml") is null)
        {
            throw new InputException($"{file} is a zip archive, but not an xlsx workbook. Unpack it, or save the table as CSV or xlsx.");
        }

        if (zip.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedBytes)
        {
            throw new InputException($"{file} unpacks to more than the limit of {Limits.UnzippedBytes >> 30} GB. Save the table alone as CSV.");
        }

        var sheets = new MemoryStream(bytes).GetSheetNames();
        return sheets.Count is > 0 and <= MaxSheets ? sheets : throw new InputException($"{file} has {sheets.Count} sheets, and must have from 1 to {MaxSheets}.");
    }

    /// <summary>A damaged workbook fails in the zip, XML or spreadsheet library with any kind of exception.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{file} is a damaged xlsx workbook ({error.Message.TrimEnd('.')}). Open it in a spreadsheet and save it again, or as CSV.");
        }
    }
}
