using System.Globalization;
using System.IO.Compression;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The rows of an xlsx workbook.</summary>
internal sealed class Workbook(string file, byte[] bytes)
{
    /// <summary>The file that tells a workbook from any other zip archive.</summary>
    public const string MainEntry = "xl/workbook.xml";

    private const int MaxSheets = 200;

    /// <summary>Whether a zip archive is an xlsx or OpenDocument workbook, and not a bundle of files.</summary>
    public static bool Is(byte[] bytes)
    {
        var names = Archives.NamesIn(bytes);
        return names.Contains(MainEntry) || (names.Contains("content.xml") && names.Contains("mimetype"));
    }

    /// <summary>The sheet that the user chose, or the only one whose header is recognised.</summary>
    public string ChooseSheet(string? chosen, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        var sheets = Guarded(SheetNames);
        if (chosen is not null)
        {
            return SheetCalled(chosen, sheets);
        }

        return sheets is [var only] ? only : RecognisedSheet(sheets, isKnownName, warnings);
    }

    public IEnumerable<RawRow> Rows(string sheet)
    {
        using var rows = Guarded(() => Query(sheet).GetEnumerator());
        var cells = 0L;
        for (var number = 1; Guarded(rows.MoveNext); number++)
        {
            var values = ((IDictionary<string, object?>)rows.Current).Values;

            // The row itself counts as one, so that empty rows reach the limit too.
            cells += values.Count + 1;
            if (cells > Limits.Cells)
            {
                throw new InputException(
                    $"{file}: the sheet spans more than the limit of {Limits.Cells:N0} cells. "
                        + "Copy the table alone to a new sheet."
                );
            }

            yield return RawRow.Of(file, number, [.. values.Select(Text)]);
        }
    }

    /// <summary>A cell's value as a CSV file would spell it.</summary>
    public static string Text(object? value)
    {
        var culture = CultureInfo.InvariantCulture;
        return value switch
        {
            // Excel keeps 15 digits; those beyond are a formula's rounding error, which would make 3 a fraction.
            double number => number.ToString("G15", culture),
            DateTime date when date.TimeOfDay == TimeSpan.Zero => date.ToString("yyyy-MM-dd", culture),
            DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss", culture),
            _ => Convert.ToString(value, culture) ?? "",
        };
    }

    private string SheetCalled(string name, List<string> sheets) =>
        sheets.Find(sheet => sheet.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"{file} has no sheet called {Words.Quote(name)}. Its sheets are {Words.List(sheets)}."
        );

    private string RecognisedSheet(List<string> sheets, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        var filled = FilledSheets(sheets, isKnownName);
        if (filled.Count == 0)
        {
            return sheets[0];
        }

        // Where no header is convincing, the best that there is will do.
        var enough = Math.Min(Header.ConvincingNames, filled.Max(sheet => sheet.KnownNames));
        var candidates = filled.Where(sheet => sheet.KnownNames >= enough).Select(sheet => sheet.Name).ToList();
        if (candidates.Count > 1)
        {
            throw new InputException(
                $"{file}: the sheets {Words.List(candidates)} could each hold the table. Choose one with --sheet."
            );
        }

        if (filled.Count > 1)
        {
            var ignored = filled.Select(sheet => sheet.Name).Except(candidates);
            warnings.Add($"{file}: read the sheet {Words.Quote(candidates[0])}, and ignored {Words.List(ignored)}.");
        }

        return candidates[0];
    }

    /// <summary>The sheets that aren't empty, with how many known names the header of each has.</summary>
    private List<(string Name, int KnownNames)> FilledSheets(List<string> sheets, Func<string, bool> isKnownName)
    {
        var filled = new List<(string Name, int KnownNames)>();
        foreach (var sheet in sheets)
        {
            var start = Rows(sheet).Where(row => row.Filled > 0).Take(Header.SearchedRows).ToList();
            if (start.Count > 0)
            {
                filled.Add((sheet, Header.Find(start, isKnownName).Known));
            }
        }

        return filled;
    }

    private IEnumerable<object> Query(string sheet)
    {
        // The cache would spill a large workbook's text into the working directory.
        var configuration = new OpenXmlConfiguration { EnableSharedStringCache = false };
        return new MemoryStream(bytes).Query(sheetName: sheet, excelType: ExcelType.XLSX, configuration: configuration);
    }

    private List<string> SheetNames()
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        if (zip.GetEntry(MainEntry) is null)
        {
            throw new InputException(
                $"{file} is a zip archive, but not an xlsx workbook. Unpack it, or save the table as CSV or xlsx."
            );
        }

        if (zip.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedBytes)
        {
            throw new InputException(
                $"{file} unpacks to more than the limit of {Limits.UnzippedGigabytes} GB. Save the table alone as CSV."
            );
        }

        var sheets = new MemoryStream(bytes).GetSheetNames();
        if (sheets.Count is 0 or > MaxSheets)
        {
            throw new InputException($"{file} has {sheets.Count} sheets, and must have from 1 to {MaxSheets}.");
        }

        return sheets;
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
            var cause = error.Message.TrimEnd('.');
            throw new InputException(
                $"{file} is a damaged xlsx workbook ({cause}). Open it in a spreadsheet and save it again, or as CSV."
            );
        }
    }
}
