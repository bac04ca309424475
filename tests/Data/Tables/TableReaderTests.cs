using System.IO.Compression;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using RoadRisk.Data;
using RoadRisk.Data.Tables;

namespace RoadRisk.Tests.Data.Tables;

public class TableReaderTests
{
    private const int Megabyte = 1024 * 1024;
    private const string Clean = "site,year,volume\nKöln Süd,2020,1.5\nB 2,2021,1200\n";

    private static object[] CleanSheet =>
        [
            new
            {
                site = "Köln Süd",
                year = 2020,
                volume = 1.5,
            },
            new
            {
                site = "B 2",
                year = 2021,
                volume = 1200.0,
            },
        ];

    private static object[] NotesSheet => [new { note = "Made up for a test" }];

    [Theory]
    [InlineData("site;year;volume\nKöln Süd;2020;1,5\nB 2;2021;1.200\n")]
    [InlineData("site\tyear\tvolume\r\nKöln Süd\t2020\t1.5\r\nB 2\t2021\t1,200\r\n")]
    [InlineData("site|year|volume\rKöln Süd|2020|1.5\rB 2|2021|1 200")]
    [InlineData("sep=;\nSITE ; Year ; Volume\n Köln Süd ; 2020 ; 1,50 \nB\u00A02;2021;1.2e3\n")]
    [InlineData(
        "Crashes, by site\n\n,,\n"
            + "site,year,volume,,\nKo\u0308ln Su\u0308d,2020,\"1,5\",,\n\n"
            + "site,year,volume,,\n\"B 2\",2021,1200,,\n"
            + "Source: police\n"
    )]
    [InlineData("site,year,volume\nKöln Süd\0\0\0,2020,1.5\nB 2\0,2021,1200\0\n")]
    public void Text_as_people_save_it_reads_as_the_clean_file(string text) =>
        AssertIsClean(Encoding.UTF8.GetBytes(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Every_usual_encoding_reads_as_the_clean_file(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = encoding.GetBytes(Clean);
        var bytes = marked ? [.. encoding.GetPreamble(), .. text] : text;

        AssertIsClean(bytes);
    }

    [Fact]
    public void A_file_joined_from_UTF8_and_Windows_exports_keeps_every_name()
    {
        var utf8Export = Encoding.UTF8.GetBytes("site,year\nGràcia,2020\n");
        var windowsExport = Encoding.Latin1.GetBytes("Gràcia,2021\nSarrià,2021\nSant Martí,2021\n");
        var warnings = new List<string>();

        var table = Read([.. utf8Export, .. windowsExport], warnings: warnings);

        Assert.Equal(["", "Gràcia", "Sarrià", "Sant Martí"], table.Columns[0].Values);
        Assert.StartsWith("t.csv is UTF-8 in part. The rest (from row 3)", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("windows-1250")]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_chosen_encoding_is_for_the_files_that_need_one(string actual)
    {
        var encoding = TextEncodings.Find(actual);
        Assert.NotNull(encoding);
        var bytes = encoding.GetBytes("site,year\nŁódź,2020\n");

        var table = Read(bytes, new TableOptions(Encoding: "windows-1250"));

        Assert.Equal("Łódź", table.Columns[0][0]);
    }

    [Fact]
    public void A_workbook_reads_as_the_clean_file_from_the_sheet_that_has_the_table()
    {
        var bytes = Workbook(("Notes", NotesSheet), ("Data", CleanSheet));

        AssertIsClean(bytes);
    }

    [Fact]
    public void Two_likely_sheets_need_a_choice()
    {
        var bytes = Workbook(("North", CleanSheet), ("South", CleanSheet));

        var error = Assert.Throws<InputException>(() => Read(bytes));
        var chosen = Read(bytes, new TableOptions(Sheet: "south"));

        Assert.Contains("North and South could each hold the table. Choose one with --sheet", error.Message);
        Assert.Equal(2, chosen.RowCount);
    }

    [Fact]
    public void Rows_left_out_are_counted_and_the_rest_keep_their_numbers()
    {
        const string Text = """
            Title

            site,year,volume
            "two
            lines",2020,1
            site,year,volume
            b,2020,2
            A footnote

            """;
        var warnings = new List<string>();

        var table = Read(Text, warnings);

        string[] expected =
        [
            "t.csv: left out 1 row above the header (row 1).",
            "t.csv: left out 1 row repeating the header (row 6).",
            "t.csv: left out 1 row with only one cell, such as a note (row 8).",
        ];
        Assert.Equal([4, 7], table.RowNumbers);
        Assert.Equal(expected, warnings);
    }

    [Fact]
    public void A_number_that_could_be_either_is_refused_until_the_user_says()
    {
        var table = Read("site;year;volume\na;2020;1.234\n");
        var volume = table.Columns[2];
        var untold = new NumberReader(table, chosen: null, warnings: []);
        var told = new NumberReader(table, DecimalMark.Comma, warnings: []);

        var error = Assert.Throws<InputException>(() => untold.Values(volume));
        var values = told.Values(volume);

        Assert.Contains("row 2, column volume: \"1.234\" could be 1.234 or 1234", error.Message);
        Assert.Equal(1234, values[1]);
    }

    [Theory]
    [InlineData("", "t.csv is empty")]
    [InlineData("site,year,volume\n", "no rows of data below row 1")]
    [InlineData(
        "site,year,volume\na,2020,1\n\"b,2020,1\nc,2020,1\n",
        "row 3: a quote mark opens a cell and is never closed"
    )]
    [InlineData("site,year,volume\na,2020,1,5\n", "row 2 has 4 cells, but the header in row 1 has 3")]
    [InlineData("PK\u0003\u0004 not a zip", "damaged xlsx workbook")]
    [InlineData("%PDF-1.7 some text and then a zero \0 in the middle of it", "neither text nor an xlsx workbook")]
    public void A_broken_file_is_refused_with_its_cause(string text, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Files_over_a_limit_are_refused()
    {
        var manyColumns = new string(',', 2500) + "x\n";
        var longCell = "site,year\n" + new string('x', 40_000) + ",1\n";
        var bomb = WorkbookOfZeros(megabytes: 1025);

        var tooWide = Assert.Throws<InputException>(() => Read(manyColumns));
        var tooLong = Assert.Throws<InputException>(() => Read(longCell));
        var tooLarge = Assert.Throws<InputException>(() => Limits.CheckFileSize("t.csv", 300L * Megabyte));
        var tooLargeUnpacked = Assert.Throws<InputException>(() => Read(bomb));

        Assert.Contains("2,000 columns", tooWide.Message);
        Assert.Contains("32,767 characters", tooLong.Message);
        Assert.Contains("250 MB", tooLarge.Message);
        Assert.Contains("unpacks to more than the limit", tooLargeUnpacked.Message);
    }

    [Fact]
    public void Quoted_text_comes_back_as_it_was_under_any_separator()
    {
        var awkwardTexts = Gen.String[Gen.Char["ab,;\t|\"' \né東"], 0, 12].Array[1, 8];
        var separators = Gen.Char[",;\t|"];

        Gen.Select(awkwardTexts, separators).ForAll(Check);

        static void Check((string[] Texts, char Separator) sample)
        {
            // The letters at each end keep white space from being trimmed.
            var names = Array.ConvertAll(sample.Texts, text => $"x{text}x");
            var rows = names.Select(name => $"{Quoted(name)}{sample.Separator}2020\n");

            var table = Read($"site{sample.Separator}year\n" + string.Concat(rows));

            Assert.Equal(names, Cells(table.Columns[0]));
        }
    }

    [Theory]
    [InlineData("2019")]
    [InlineData("2019.0")]
    [InlineData("2,019")]
    [InlineData("FY2019")]
    [InlineData("2019/20")]
    [InlineData("2019-01-01")]
    [InlineData("31.12.2019")]
    [InlineData("12/31/2019 00:00")]
    public void A_year_may_be_spelt_in_any_usual_way(string text) => Assert.Equal(2019, YearSpelling.Of(text));

    private static byte[] Workbook(params (string Name, object[] Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        bytes.SaveAs(sheets.ToDictionary(sheet => sheet.Name, sheet => (object)sheet.Rows));
        return bytes.ToArray();
    }

    private static byte[] WorkbookOfZeros(int megabytes)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        using (var entry = zip.CreateEntry("xl/workbook.xml", CompressionLevel.Fastest).Open())
        {
            var zeros = new byte[Megabyte];
            for (var i = 0; i < megabytes; i++)
            {
                entry.Write(zeros);
            }
        }

        return bytes.ToArray();
    }

    private static string Quoted(string text) => '"' + text.Replace("\"", "\"\"") + '"';

    private static IEnumerable<string> Cells(Column column) => column.Codes.Select((_, row) => column[row]);

    private static bool IsKnownName(string name) => ColumnNames.Key(name) is "site" or "year";

    private static Table Read(string text, List<string>? warnings = null) =>
        Read(Encoding.UTF8.GetBytes(text), warnings: warnings);

    private static Table Read(byte[] bytes, TableOptions? options = null, List<string>? warnings = null) =>
        TableReader.Read("t.csv", bytes, options ?? new TableOptions(), IsKnownName, warnings ?? []);

    private static void AssertIsClean(byte[] bytes)
    {
        var table = Read(bytes);
        var volume = table.Columns[2];
        var numbers = new NumberReader(table, chosen: null, warnings: []).Values(volume);

        Assert.Equal(["site", "year", "volume"], table.Columns.Select(column => column.Key));
        Assert.Equal(["Köln Süd", "B 2"], Cells(table.Columns[0]));
        Assert.Equal(["2020", "2021"], Cells(table.Columns[1]));
        Assert.Equal([1.5, 1200], volume.Codes.Select(code => numbers[code]));
    }
}
