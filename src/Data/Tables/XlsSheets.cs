using System.Text;
using ExcelDataReader;

namespace RoadRisk.Data.Tables;

/// <summary>A workbook in the binary format of Excel 2003 and earlier.</summary>
internal sealed class XlsSheets(string file, byte[] bytes) : ISheets
{
    public string Format => ".xls";

    /// <summary>The container of an .xls workbook, and of an encrypted xlsx one.</summary>
    public static bool Is(byte[] bytes) => bytes is [0xD0, 0xCF, 0x11, 0xE0, ..];

    public List<string> Names()
    {
        using var reader = Open();
        var names = new List<string>();
        for (var sheet = 0; sheet < reader.ResultsCount; sheet++)
        {
            names.Add(reader.Name);
            reader.NextResult();
        }

        return names;
    }

    public IEnumerable<(int Number, string[] Cells)> Rows(string sheet)
    {
        using var reader = Open();
        while (reader.Name != sheet)
        {
            if (!reader.NextResult())
            {
                yield break;
            }
        }

        var ranges = reader.MergeCells ?? [];
        var merged = new MergedCells(
            ranges.Select(range => new MergedRange(range.FromColumn, range.FromRow, range.ToRow))
        );
        for (var row = 0; reader.Read(); row++)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue).Select(Workbook.Text)];
            yield return (row + 1, merged.Fill(row, cells));
        }
    }

    private IExcelDataReader Open()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw new InputException($"{file} is protected by a password. Save it as xlsx or CSV, with no password.");
        }
    }
}
