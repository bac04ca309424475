using System.Globalization;
using System.IO.Compression;
using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The rows of an xlsx, .xls or OpenDocument workbook.</summary>
internal sealed class Workbook(string file, byte[] bytes)
{
    private const int MaxSheets = 200;

    /// <summary>A sheet with less than this share of another's numbers is a cover or a list of notes.</summary>
    private const double ShareOfNumbersInNotes = 0.1;

    private readonly ISheets source = SheetsOf(file, bytes);

    /// <summary>Whether a zip archive is an xlsx or OpenDocument workbook, and not a bundle of files.</summary>
    public static bool Is(byte[] bytes)
    {
        var names = Archives.NamesIn(bytes);
        return names.Contains(XlsxSheets.MainEntry) || OdsSheets.Is(names);
    }

    /// <summary>The sheet that the user chose, or the only one whose header is recognised.</summary>
    public string ChooseSheet(TableOptions options, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        var sheets = Guarded(SheetNames);
        if (options.Sheet is null && sheets is [var only])
        {
            return only;
        }

        var sheet = options.Sheet is null
            ? RecognisedSheet(sheets, isKnownName, warnings)
            : SheetCalled(options.Sheet, sheets);
        var evidence = options.Sheet is null ? "no other sheet looks like the table" : "named by an option";
        options.Log?.Add(new Finding(file, "sheet", sheet, evidence) { Answers = [new Answer("sheet", sheet)] });
        return sheet;
    }

    public IEnumerable<RawRow> Rows(string sheet)
    {
        using var rows = Guarded(() => source.Rows(sheet).GetEnumerator());
        var cellCount = 0L;
        while (Guarded(rows.MoveNext))
        {
            var (number, cells) = rows.Current;

            // The row itself counts as one, so that empty rows reach the limit too.
            cellCount += cells.Length + 1;
            if (cellCount > Limits.Cells)
            {
                throw new InputException(
                    $"{file}: the sheet spans more than the limit of {Limits.Cells:N0} cells. "
                        + "Copy the table alone to a new sheet."
                );
            }

            yield return RawRow.Of(file, number, cells);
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

    private static ISheets SheetsOf(string file, byte[] bytes)
    {
        if (XlsSheets.Is(bytes))
        {
            return new XlsSheets(file, bytes);
        }

        return OdsSheets.Is(Archives.NamesIn(bytes)) ? new OdsSheets(file, bytes) : new XlsxSheets(bytes);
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

        var likely = filled.FindAll(sheet => sheet.KnownNames >= Header.ConvincingNames);
        if (likely.Count == 0)
        {
            // Where no header is convincing, the best of those above many numbers will do.
            var mostNumbers = filled.Max(sheet => sheet.Numbers);
            var tables = filled.FindAll(sheet => sheet.Numbers >= ShareOfNumbersInNotes * mostNumbers);
            var mostKnown = tables.Max(sheet => sheet.KnownNames);
            likely = tables.FindAll(sheet => sheet.KnownNames == mostKnown);
        }

        var candidates = likely.ConvertAll(sheet => sheet.Name);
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
    private List<SheetStart> FilledSheets(List<string> sheets, Func<string, bool> isKnownName)
    {
        var filled = new List<SheetStart>();
        foreach (var sheet in sheets)
        {
            var start = Rows(sheet).Where(row => row.Filled > 0).Take(Header.SearchedRows).ToList();
            if (start.Count > 0)
            {
                var numbers = start.Sum(row => row.Cells.Count(Header.IsQuantity));
                filled.Add(new SheetStart(sheet, Header.Find(start, isKnownName).Known, numbers));
            }
        }

        return filled;
    }

    private List<string> SheetNames()
    {
        if (Archives.IsZip(bytes))
        {
            CheckArchive();
        }

        var sheets = source.Names();
        if (sheets.Count is 0 or > MaxSheets)
        {
            throw new InputException($"{file} has {sheets.Count} sheets, and must have from 1 to {MaxSheets}.");
        }

        return sheets;
    }

    private void CheckArchive()
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        if (!Is(bytes))
        {
            throw new InputException(
                $"{file} is a zip archive, but not an xlsx or ods workbook. "
                    + "Unpack it, or save the table as CSV or xlsx."
            );
        }

        if (zip.Entries.Sum(entry => (double)entry.Length) > Limits.UnzippedBytes)
        {
            throw new InputException(
                $"{file} unpacks to more than the limit of {Limits.UnzippedGigabytes} GB. Save the table alone as CSV."
            );
        }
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
                $"{file} is a damaged {source.Format} workbook ({cause}). "
                    + "Open it in a spreadsheet and save it again, or as CSV."
            );
        }
    }

    private sealed record SheetStart(string Name, int KnownNames, int Numbers);
}
