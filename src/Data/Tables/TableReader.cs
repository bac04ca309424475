using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The one reader of users' tables: CSV, TSV and xlsx as people save them.</summary>
internal static class TableReader
{
    private const int HeadRows = 500;

    /// <param name="isKnownName">Recognises the caller's column names, by which the header, the separator and the sheet are found.</param>
    public static Table Read(string file, byte[] bytes, TableOptions options, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        Limits.CheckFileSize(file, bytes.Length);
        IEnumerable<RawRow> Wanted(IEnumerable<RawRow> rows) => options.HeadOnly ? rows.Take(HeadRows) : rows;
        switch (bytes)
        {
            case [(byte)'P', (byte)'K', 3, 4, ..]:
                var workbook = new Workbook(file, bytes);
                return Assemble(file, Wanted(workbook.Rows(workbook.ChooseSheet(options.Sheet, isKnownName, warnings))), null, isKnownName, warnings);
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                throw new InputException($"{file} is an old .xls workbook, or is protected by a password. Save it as xlsx or CSV, with no password.");
            case [0x1F, 0x8B, ..]:
                var unpacked = Archives.Gunzip(file, bytes);
                return Archives.IsGzip(unpacked) ? throw new InputException($"{file} is compressed twice. Unpack it first.") : Read(file, unpacked, options, isKnownName, warnings);
            default:
                var text = new DelimitedFile(file, TextEncodings.ToUtf8(file, bytes, options.Encoding, warnings));
                var separator = text.DetectSeparator(isKnownName);
                return Assemble(file, Wanted(text.Rows(separator)), separator, isKnownName, warnings);
        }
    }

    private static Table Assemble(string file, IEnumerable<RawRow> source, char? separator, Func<string, bool> isKnownName, ICollection<string> warnings)
    {
        var leftOut = new LeftOutRows(file);
        using var rows = source.GetEnumerator();
        var start = new List<RawRow>();
        while (start.Count < Header.SearchedRows && NextFilled(file, rows) is { } row)
        {
            start.Add(row);
        }

        if (start.Count == 0)
        {
            throw new InputException($"{file} is empty.");
        }

        var headerIndex = Header.Find(start, isKnownName).Index;
        var header = start[headerIndex];
        start[..headerIndex].ForEach(title => leftOut.Add(title.Number, "above the header"));

        var body = new TableBody(file, header, leftOut);
        start[(headerIndex + 1)..].ForEach(body.Add);
        while (NextFilled(file, rows) is { } row)
        {
            body.Add(row);
        }

        leftOut.Report(warnings);
        if (body.ShortRows.Count > 0)
        {
            warnings.Add($"{file}: fewer cells than the header in {Words.Count(body.ShortRows.Count, "row")} (first at row {body.ShortRows[0]}). The last columns were taken as empty there.");
        }

        // In a header of two rows, such as "Site | Crashes" above "| 2019 | 2020", the upper one names the columns that the lower leaves blank.
        var above = headerIndex > 0 && start[headerIndex - 1] is { Filled: > 1 } upper && upper.Number == header.Number - 1 ? upper.Cells : [];
        return body.Build(above, separator);
    }

    private static RawRow? NextFilled(string file, IEnumerator<RawRow> rows)
    {
        while (rows.MoveNext())
        {
            if (rows.Current.Number > Limits.Rows)
            {
                throw new InputException($"{file} has more than the limit of {Limits.Rows:N0} rows. Split it by region, or drop the oldest years.");
            }

            if (rows.Current.Filled > 0)
            {
                return rows.Current;
            }
        }

        return null;
    }
}
