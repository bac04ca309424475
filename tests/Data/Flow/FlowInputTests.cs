using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Flow;

namespace RoadRisk.Tests.Data.Flow;

public class FlowInputTests
{
    private const int HoursInDay = 24;

    /// <summary>"0:00,1:00,…,23:00".</summary>
    private static readonly string HourHeaders = string.Join(
        ',',
        Enumerable.Range(0, HoursInDay).Select(hour => $"{hour}:00")
    );

    [Fact]
    public void The_SCATS_export_has_140_approaches_and_WebTRIS_one_detector()
    {
        var tidyRows = Csv.Read(Needs.Shared("data/melbourne/flows.csv"));
        var tidyFlows = tidyRows.Where(row => row.Text("detector") == "0970-N").Select(row => (double?)row["flow"]);

        var scats = Read(File.ReadAllBytes(Needs.Shared("data/exports/scats_boroondara_2006.csv")));
        var webtris = Read(File.ReadAllBytes(Needs.Shared("data/exports/webtris_m25_2023.csv")));

        Assert.Equal(140, scats.Values.Count);
        Assert.Equal("2006-10-01T00:00", scats.Axis.Label(0));
        Assert.Equal(15, scats.Axis.Minutes);
        Assert.Equal(tidyFlows, scats.Values["WARRIGAL_RD N of HIGH STREET_RD"]);

        var webtrisFlows = Assert.Single(webtris.Values.Values);
        Assert.Equal("2023-01-01T00:00", webtris.Axis.Label(0));
        Assert.Equal(15, webtris.Axis.Minutes);
        Assert.Equal(7, webtrisFlows[0]);
    }

    [Theory]
    [InlineData("time,detector,flow\n2025-01-06 00:10,a,3\n2025-01-06 00:00,a,1\n2025-01-06 00:05,a,2")]
    [InlineData("Date;Time;a\n06.01.2025;00:00;1\n06.01.2025;00:05;2\n06.01.2025;00:10;3")]
    [InlineData(
        """
            sensor,timestamp,speed,volume
            a,2025-01-06T00:04:59+01:00,50,1
            a,2025-01-06T00:09:59+01:00,51,2
            a,2025-01-06T00:14:59+01:00,52,3
            """
    )]
    public void Any_layout_gives_the_same_readings(string text)
    {
        var readings = Read(text);

        Assert.Equal("2025-01-06T00:00", readings.Axis.Label(0));
        Assert.Equal(5, readings.Axis.Minutes);
        Assert.Equal([1, 2, 3], readings.Values["a"]);
    }

    [Fact]
    public void A_row_per_day_with_a_column_per_hour_is_read_in_order()
    {
        var text = $"""
            date,{HourHeaders}
            2025-01-06,{DayOfReadings(first: 0)}
            2025-01-07,{DayOfReadings(first: 24)}
            """;

        var readings = Read(text);

        Assert.Equal(CountingUp(days: 2), readings.Values["flow"]);
    }

    [Fact]
    public void A_detector_in_two_letter_cases_is_one_in_a_file_with_a_row_per_day()
    {
        var text = $"""
            detector,date,{HourHeaders}
            NORTH,2025-01-06,{DayOfReadings(first: 0)}
            North,2025-01-07,{DayOfReadings(first: 24)}
            North,2025-01-08,{DayOfReadings(first: 48)}

            """;

        var readings = Read(text);

        var (name, values) = Assert.Single(readings.Values);
        Assert.Equal("North", name);
        Assert.Equal(CountingUp(days: 3), values);
    }

    /// <param name="later">The detectors of one file, beside another that has only North.</param>
    /// <param name="fitted">The detector of a stored fit, if there is one.</param>
    [Theory]
    [InlineData("NORTH", null, "North")]
    [InlineData("NORTH", "north", "north")]
    [InlineData("NORTH north", null, "NORTH North north")]
    public void A_detector_in_two_letter_cases_is_one_across_files_unless_one_file_has_both(
        string later,
        string? fitted,
        string expected
    )
    {
        var stored = fitted is null ? null : ReadAlone(HourlyFile(fitted, hours: [0, 1]));
        var laterFile = HourlyFile(later, hours: [3, 4]);
        var earlierFile = HourlyFile("North", hours: [0, 1, 2]);
        var warnings = new List<string>();

        var parts = FlowInput.Read([laterFile, earlierFile], FlowTable.Usual, stored, choices: [], warnings);
        var merged = Readings.Merge(parts[1].Axis, parts).Values;

        var saysJoined = warnings.Exists(warning => warning.Contains("from file to file as one"));
        var readingOfEachHour = Enumerable.Range(0, 5).Select(hour => merged.Values.Max(values => values[hour]));
        Assert.Equal(expected.Split(' '), merged.Keys);
        Assert.Equal(merged.Count == 1, saysJoined);
        Assert.Equal([0, 1, 2, 3, 4], readingOfEachHour);
    }

    [Fact]
    public void The_hour_that_clocks_repeat_and_a_fault_code_are_unknown()
    {
        const string Text = """
            time,flow
            2025-10-26 00:00,5
            2025-10-26 01:00,6
            2025-10-26 01:00,7
            2025-10-26 02:00,8
            2025-10-26 03:00,-1
            2025-10-26 04:00,9
            """;

        var readings = Read(Text);

        Assert.Equal([5, null, 8, null, 9], readings.Values["flow"]);
    }

    [Fact]
    public void A_step_out_of_range_is_named()
    {
        const string Text = "time,flow\n2025-01-06 00:00,5\n2025-01-06 00:01,6";

        var error = Assert.Throws<InputException>(() => Read(Text));

        Assert.Contains("1 minute apart", error.Message);
    }

    /// <summary>A cell for each hour, counting up from <paramref name="first"/>.</summary>
    private static string DayOfReadings(int first) => string.Join(',', Enumerable.Range(first, HoursInDay));

    private static IEnumerable<double?> CountingUp(int days) =>
        Enumerable.Range(0, days * HoursInDay).Select(hour => (double?)hour);

    /// <summary>A file in which each reading is its own hour of the day.</summary>
    /// <param name="detectors">With spaces between them.</param>
    private static (string Name, byte[] Bytes) HourlyFile(string detectors, int[] hours)
    {
        var text = new StringBuilder("detector,time,flow\n");
        foreach (var detector in detectors.Split(' '))
        {
            foreach (var hour in hours)
            {
                text.Append($"{detector},2025-01-06 0{hour}:00,{hour}\n");
            }
        }

        return ("f.csv", Encoding.UTF8.GetBytes(text.ToString()));
    }

    private static Readings Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    /// <summary>Also checks that a study would take the file for traffic.</summary>
    private static Readings Read(byte[] bytes)
    {
        Assert.True(FlowTable.IsRecognised("f.csv", bytes, FlowTable.Usual));
        return ReadAlone(("f.csv", bytes));
    }

    private static Readings ReadAlone((string Name, byte[] Bytes) file) =>
        FlowInput.Read([file], FlowTable.Usual, stored: null, choices: [], warnings: []).Single();
}
