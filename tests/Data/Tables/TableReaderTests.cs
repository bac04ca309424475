using System.IO.Compression;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using RoadRisk.Data;
using RoadRisk.Data.Tables;

namespace RoadRisk.Tests.Data.Tables;

public class TableReaderTests
{
    private const string Clean = "site,year,volume\nKöln Süd,2020,1.5\nB 2,2021,1200\n";

    [Theory]
    [InlineData("site;year;volume\nKöln Süd;2020;1,5\nB 2;2021;1.200\n")]
    [InlineData("site\tyear\tvolume\r\nKöln Süd\t2020\t1.5\r\nB 2\t2021\t1,200\r\n")]
    [InlineData("site|year|volume\rKöln Süd|2020|1.5\rB 2|2021|1 200")]
    [InlineData("sep=;\nSITE ; Year ; Volume\n Köln Süd ; 2020 ; 1,50 \nB\u00A02;2021;1.2e3\n")]
    [InlineData("Crashes, by site\n\n,,\nsite,year,volume,,\nKo\u0308ln Su\u0308d,2020,\"1,5\",,\n\nsite,year,volume,,\n\"B 2\",2021,1200,,\nSource: police\n")]
    [InlineData("site,year,volume\nKöln Süd\0\0\0,2020,1.5\nB 2\0,2021,1200\0\n")]
    public void Text_as_people_save_it_reads_as_the_clean_file(string text) => AssertIsClean(Encoding.UTF8.GetBytes(text));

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
        AssertIsClean([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
    }

    [Fact]
    public void A_file_joined_from_UTF8_and_Windows_exports_keeps_every_name()
    {
        var warnings = new List<string>();
        var table = Read([.. "site,year\nGràcia,2020\n"u8, .. Encoding.Latin1.GetBytes("Gràcia,2021\nSarrià,2021\nSant Martí,2021\n")], warnings: warnings);
        Assert.Equal(["", "Gràcia", "Sarrià", "Sant Martí"], table.Columns[0].Values);
        Assert.StartsWith("t.csv is UTF-8 in part. The rest (from row 3)", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("windows-1250")]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_chosen_encoding_is_for_the_files_that_need_one(string actual) =>
        Assert.Equal("Łódź", Read(TextEncodings.Find(actual)!.GetBytes("site,year\nŁódź,2020\n"), new TableOptions(Encoding: "windows-1250")).Columns[0][0]);

    [Fact]
    public void A_workbook_reads_as_the_clean_file_from_the_sheet_that_has_the_table() => AssertIsClean(Workbook(("Notes", Notes), ("Data", Sheet)));

    [Fact]
    public void Two_likely_sheets_need_a_choice()
    {
        var bytes = Workbook(("North", Sheet), ("South", Sheet));
        Assert.Contains("North and South could each hold the table. Choose one with --sheet", Assert.Throws<InputException>(() => Read(bytes)).Message);
        Assert.Equal(2, Read(bytes, new TableOptions(Sheet: "south")).RowCount);
    }

    [Fact]
    public void Rows_left_out_are_counted_and_the_rest_keep_their_numbers()
    {
        var warnings = new List<string>();
        var table = Read(Encoding.UTF8.GetBytes("Title\n\nsite,year,volume\n\"two\nlines\",2020,1\nsite,year,volume\nb,2020,2\nA footnote\n"), warnings: warnings);
        Assert.Equal([4, 7], table.RowNumbers);
        Assert.Equal(
            ["t.csv: left out 1 row above the header (row 1).", "t.csv: left out 1 row repeating the header (row 6).", "t.csv: left out 1 row with only one cell, such as a note (row 8)."], warnings);
    }

    [Fact]
    public void A_number_that_could_be_either_is_refused_until_the_user_says()
    {
        var table = Read("site;year;volume\na;2020;1.234\n"u8.ToArray());
        Assert.Contains("row 2, column volume: \"1.234\" could be 1.234 or 1234", Assert.Throws<InputException>(() => new NumberReader(table, null, []).Values(table.Columns[2])).Message);
        Assert.Equal(1234, new NumberReader(table, DecimalMark.Comma, []).Values(table.Columns[2])[1]);
    }

    [Theory]
    [InlineData("", "t.csv is empty")]
    [InlineData("site,year,volume\n", "no rows of data below row 1")]
    [InlineData("site,year,volume\na,2020,1\n\"b,2020,1\nc,2020,1\n", "row 3: a quote mark opens a cell and is never closed")]
    [InlineData("site,year,volume\na,2020,1,5\n", "row 2 has 4 cells, but the header in row 1 has 3")]
    [InlineData("PK\u0003\u0004 not a zip", "damaged xlsx workbook")]
    [InlineData("%PDF-1.7 some text and then a zero \0 in the middle of it", "neither text nor an xlsx workbook")]
    public void A_broken_file_is_refused_with_its_cause(string text, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Files_over_a_limit_are_refused()
    {
        Assert.Contains("2,000 columns", Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(new string(',', 2500) + "x\n"))).Message);
        Assert.Contains("32,767 characters", Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes("site,year\n" + new string('x', 40_000) + ",1\n"))).Message);
        Assert.Contains("250 MB", Assert.Throws<InputException>(() => Limits.CheckFileSize("t.csv", 300L << 20)).Message);

        var bomb = new MemoryStream();
        using (var zip = new ZipArchive(bomb, ZipArchiveMode.Create))
        using (var entry = zip.CreateEntry("xl/workbook.xml", CompressionLevel.Fastest).Open())
        {
            var megabyte = new byte[1 << 20];
            for (var i = 0; i <= 1024; i++)
            {
                entry.Write(megabyte);
            }
        }

        Assert.Contains("unpacks to more than the limit", Assert.Throws<InputException>(() => Read(bomb.ToArray())).Message);
    }

    [Fact]
    public void Quoted_text_comes_back_as_it_was_under_any_separator() => Gen.Select(Gen.String[Gen.Char["ab,;\t|\"' \né東"], 0, 12].Array[1, 8], Gen.Char[",;\t|"]).ForAll(c =>
    {
        var (names, separator) = (Array.ConvertAll(c.Item1, name => $"x{name}x"), c.Item2);
        var table = Read(Encoding.UTF8.GetBytes($"site{separator}year\n" + string.Concat(names.Select(name => $"\"{name.Replace("\"", "\"\"")}\"{separator}2020\n"))));
        Assert.Equal(names, Enumerable.Range(0, table.RowCount).Select(row => table.Columns[0][row]));
    });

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

    private static object[] Sheet => [new { site = "Köln Süd", year = 2020, volume = 1.5 }, new { site = "B 2", year = 2021, volume = 1200.0 }];

    private static object[] Notes => [new { note = "Made up for a test" }];

    private static byte[] Workbook(params (string Name, object[] Rows)[] sheets)
    {
        var bytes = new MemoryStream();
        bytes.SaveAs(sheets.ToDictionary(sheet => sheet.Name, sheet => (object)sheet.Rows));
        return bytes.ToArray();
    }

    private static Table Read(byte[] bytes, TableOptions? options = null, List<string>? warnings = null) =>
        TableReader.Read("t.csv", bytes, options ?? new TableOptions(), name => ColumnNames.Key(name) is "site" or "year", warnings ?? []);

    private static void AssertIsClean(byte[] bytes)
    {
        var table = Read(bytes);
        var volumes = new NumberReader(table, null, []).Values(table.Columns[2]);
        Assert.Equal(["site", "year", "volume"], table.Columns.Select(column => column.Key));
        Assert.Equal([("Köln Süd", "2020", 1.5), ("B 2", "2021", 1200)], Enumerable.Range(0, table.RowCount).Select(row => (table.Columns[0][row], table.Columns[1][row], volumes[table.Columns[2].Codes[row]])));
    }
}
