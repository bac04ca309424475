using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Flow;

namespace RoadRisk.Tests.Data.Flow;

public class FlowInputTests
{
    [Fact]
    public void The_SCATS_export_has_140_approaches_and_WebTRIS_one_detector()
    {
        var (scats, webtris) = (Read(File.ReadAllBytes(Needs.Shared("data/exports/scats_boroondara_2006.csv"))), Read(File.ReadAllBytes(Needs.Shared("data/exports/webtris_m25_2023.csv"))));
        var tidy = Csv.Read(Needs.Shared("data/melbourne/flows.csv")).Where(row => row.Text("detector") == "0970-N").Select(row => (double?)row["flow"]);

        Assert.Equal((140, "2006-10-01T00:00", 15), (scats.Values.Count, scats.Axis.Label(0), scats.Axis.Minutes));
        Assert.Equal(tidy, scats.Values["WARRIGAL_RD N of HIGH STREET_RD"]);
        Assert.Equal(("2023-01-01T00:00", 15, 7), (webtris.Axis.Label(0), webtris.Axis.Minutes, webtris.Values.Values.Single()[0]));
    }

    [Theory]
    [InlineData("time,detector,flow\n2025-01-06 00:10,a,3\n2025-01-06 00:00,a,1\n2025-01-06 00:05,a,2")]
    [InlineData("Date;Time;a\n06.01.2025;00:00;1\n06.01.2025;00:05;2\n06.01.2025;00:10;3")]
    [InlineData("sensor,timestamp,speed,volume\na,2025-01-06T00:04:59+01:00,50,1\na,2025-01-06T00:09:59+01:00,51,2\na,2025-01-06T00:14:59+01:00,52,3")]
    public void Any_layout_gives_the_same_readings(string text)
    {
        var readings = Read(Encoding.UTF8.GetBytes(text));

        Assert.Equal(("2025-01-06T00:00", 5), (readings.Axis.Label(0), readings.Axis.Minutes));
        Assert.Equal([1, 2, 3], readings.Values["a"]);
    }

    [Fact]
    public void A_row_per_day_with_a_column_per_hour_is_read_in_order() => Assert.Equal(
        Enumerable.Range(0, 48).Select(hour => (double?)hour),
        Read(Encoding.UTF8.GetBytes($"date,{string.Join(',', Enumerable.Range(0, 24).Select(hour => $"{hour}:00"))}\n2025-01-06,{string.Join(',', Enumerable.Range(0, 24))}\n2025-01-07,{string.Join(',', Enumerable.Range(24, 24))}")).Values["flow"]);

    [Fact]
    public void A_detector_in_two_letter_cases_is_one_in_a_file_with_a_row_per_day()
    {
        static string Day(string start, int first) => $"{start},{string.Join(',', Enumerable.Range(first, 24))}\n";
        var text = $"detector,date,{string.Join(',', Enumerable.Range(0, 24).Select(hour => $"{hour}:00"))}\n" + Day("NORTH,2025-01-06", 0) + Day("North,2025-01-07", 24) + Day("North,2025-01-08", 48);

        var (name, values) = Assert.Single(Read(Encoding.UTF8.GetBytes(text)).Values);

        Assert.Equal("North", name);
        Assert.Equal(Enumerable.Range(0, 72).Select(hour => (double?)hour), values);
    }

    [Theory]
    [InlineData("NORTH", null, "North")]
    [InlineData("NORTH", "north", "north")]
    [InlineData("NORTH north", null, "NORTH North north")]
    public void A_detector_in_two_letter_cases_is_one_across_files_unless_one_file_has_both(string later, string? fitted, string expected)
    {
        static (string, byte[]) File(string names, params int[] hours) =>
            ("f.csv", Encoding.UTF8.GetBytes("detector,time,flow\n" + string.Concat(names.Split(' ').SelectMany(name => hours.Select(hour => $"{name},2025-01-06 0{hour}:00,{hour}\n")))));
        var (stored, warnings) = (fitted is null ? null : FlowInput.Read([File(fitted, 0, 1)], FlowTable.Usual, null, [], []).Single(), new List<string>());

        var parts = FlowInput.Read([File(later, 3, 4), File("North", 0, 1, 2)], FlowTable.Usual, stored, [], warnings);

        var merged = Readings.Merge(parts[1].Axis, parts).Values;
        Assert.Equal(expected.Split(' '), merged.Keys);
        Assert.Equal(merged.Count == 1, warnings.Exists(warning => warning.Contains("from file to file as one")));
        Assert.Equal([0, 1, 2, 3, 4], Enumerable.Range(0, 5).Select(hour => merged.Values.Max(values => values[hour])));
    }

    [Fact]
    public void The_hour_that_clocks_repeat_and_a_fault_code_are_unknown() => Assert.Equal(
        [5, null, 8, null, 9], Read("time,flow\n2025-10-26 00:00,5\n2025-10-26 01:00,6\n2025-10-26 01:00,7\n2025-10-26 02:00,8\n2025-10-26 03:00,-1\n2025-10-26 04:00,9"u8.ToArray()).Values["flow"]);

    [Fact]
    public void A_step_out_of_range_is_named() =>
        Assert.Contains("1 minute apart", Assert.Throws<InputException>(() => Read("time,flow\n2025-01-06 00:00,5\n2025-01-06 00:01,6"u8.ToArray())).Message);

    private static Readings Read(byte[] bytes)
    {
        Assert.True(FlowTable.IsRecognised("f.csv", bytes, FlowTable.Usual));
        return FlowInput.Read([("f.csv", bytes)], FlowTable.Usual, null, [], []).Single();
    }
}
