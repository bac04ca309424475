using RoadRisk.Data.Roles;
using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The one reader of users' tables: CSV, TSV and workbooks as people save them.</summary>
internal static class TableReader
{
    /// <summary>How many rows are read for <see cref="TableOptions.HeadOnly"/>.</summary>
    private const int HeadRows = 500;

    /// <param name="isKnownName">
    /// Recognises the caller's column names, by which the header, the separator and the sheet are found.
    /// </param>
    public static Table Read(
        string file,
        byte[] bytes,
        TableOptions options,
        Func<string, bool> isKnownName,
        ICollection<string> warnings
    ) => ReadCells(file, bytes, options, isKnownName, warnings) with { Log = options.Log };

    private static Table ReadCells(
        string file,
        byte[] bytes,
        TableOptions options,
        Func<string, bool> isKnownName,
        ICollection<string> warnings
    )
    {
        Limits.CheckFileSize(file, bytes.Length);
        if (Archives.IsGzip(bytes))
        {
            bytes = GunzipOnce(file, bytes);
        }

        IEnumerable<RawRow> Wanted(IEnumerable<RawRow> rows) => options.HeadOnly ? rows.Take(HeadRows) : rows;

        if (Archives.IsZip(bytes) || XlsSheets.Is(bytes))
        {
            var workbook = new Workbook(file, bytes);
            var sheet = workbook.ChooseSheet(options, isKnownName, warnings);
            return Assemble(file, Wanted(workbook.Rows(sheet)), separator: null, isKnownName, options.Log, warnings);
        }

        var text = new DelimitedFile(file, TextEncodings.ToUtf8(file, bytes, options.Encoding, warnings, options.Log));
        var separator = text.DetectSeparator(isKnownName);
        var separatorName = separator == '\t' ? "tab" : Words.Quote($"{separator}");
        options.Log?.Add(new Finding(file, "separator", separatorName, "it splits the rows alike"));
        return Assemble(file, Wanted(text.Rows(separator)), separator, isKnownName, options.Log, warnings);
    }

    private static byte[] GunzipOnce(string file, byte[] bytes)
    {
        var unpacked = Archives.Gunzip(file, bytes);
        if (Archives.IsGzip(unpacked))
        {
            throw new InputException($"{file} is compressed twice. Unpack it first.");
        }

        return unpacked;
    }

    private static Table Assemble(
        string file,
        IEnumerable<RawRow> source,
        char? separator,
        Func<string, bool> isKnownName,
        ReadingLog? log,
        ICollection<string> warnings
    )
    {
        using var rows = source.GetEnumerator();
        var start = ReadStart(file, rows);
        var (found, knownNames) = Header.Find(start, isKnownName);
        var stacked = StackedHeader.Find(start, found);
        var topIndex = stacked?.UpperIndex ?? found;
        var headerIndex = stacked is null ? found : topIndex + 1;
        log?.Add(HeaderFinding(file, start[topIndex..(headerIndex + 1)], knownNames));

        var leftOut = new LeftOutRows(file);
        foreach (var title in start[..topIndex])
        {
            leftOut.Add(title.Number, "above the header");
        }

        var body = new TableBody(file, stacked?.Joined ?? start[headerIndex], leftOut);
        foreach (var row in start[(headerIndex + 1)..])
        {
            body.Add(row);
        }

        while (NextFilled(file, rows) is { } row)
        {
            body.Add(row);
        }

        leftOut.Report(warnings);
        ReportShortRows(file, body.ShortRows, warnings);
        return body.Build(UpperHeader(start, headerIndex), separator);
    }

    private static Finding HeaderFinding(string file, List<RawRow> rows, int knownNames)
    {
        var taken = Words.List(rows.Select(row => $"row {row.Number}"));
        var isKnown = knownNames >= Header.ConvincingNames;
        var evidence = isKnown ? $"it has {knownNames} usual names" : "it is the first full row";
        var doubt =
            !isKnown && Header.HasQuantity(rows[^1]) ? "It has numbers. If it is data, add a row of names." : null;
        return new Finding(file, "header", taken, evidence) { Doubt = doubt };
    }

    /// <summary>The rows among which the header is looked for.</summary>
    private static List<RawRow> ReadStart(string file, IEnumerator<RawRow> rows)
    {
        var start = new List<RawRow>();
        while (start.Count < Header.SearchedRows && NextFilled(file, rows) is { } row)
        {
            start.Add(row);
        }

        if (start.Count == 0)
        {
            throw new InputException($"{file} is empty.");
        }

        return start;
    }

    /// <summary>
    /// In a header of two rows, such as "Site | Crashes" above "| 2019 | 2020", the upper one names the columns that
    /// the lower leaves blank. Empty if there is no such row.
    /// </summary>
    private static string[] UpperHeader(List<RawRow> start, int headerIndex)
    {
        if (headerIndex == 0)
        {
            return [];
        }

        var upper = start[headerIndex - 1];
        var isDirectlyAbove = upper.Number == start[headerIndex].Number - 1;
        return isDirectlyAbove && upper.Filled > 1 ? upper.Cells : [];
    }

    private static void ReportShortRows(string file, List<int> shortRows, ICollection<string> warnings)
    {
        if (shortRows.Count > 0)
        {
            warnings.Add(
                $"{file}: fewer cells than the header in {Words.Count(shortRows.Count, "row")} "
                    + $"(first at row {shortRows[0]}). The last columns were taken as empty there."
            );
        }
    }

    private static RawRow? NextFilled(string file, IEnumerator<RawRow> rows)
    {
        while (rows.MoveNext())
        {
            if (rows.Current.Number > Limits.Rows)
            {
                throw new InputException(
                    $"{file} has more than the limit of {Limits.Rows:N0} rows. "
                        + "Split it by region, or drop the oldest years."
                );
            }

            if (rows.Current.Filled > 0)
            {
                return rows.Current;
            }
        }

        return null;
    }
}
