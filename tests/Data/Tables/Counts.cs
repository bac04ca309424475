using System.Text;
using MathNet.Numerics.Distributions;
using RoadRisk.Data.Hotspots;
using RoadRisk.Data.Series;
using RoadRisk.Data.Zones;

namespace RoadRisk.Tests.Data.Tables;

/// <summary>Reads and makes the tables of counts that the tests of their layouts share.</summary>
internal static class Counts
{
    public static byte[] Case(string path) => File.ReadAllBytes(Needs.Shared($"cases/{path}"));

    public static byte[] Csv(string header, IEnumerable<string> rows) =>
        Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend(header)));

    public static SiteInput ReadSites(byte[] bytes, SiteOptions? options = null) =>
        new("s.csv", bytes, options ?? new SiteOptions());

    public static ZoneInput ReadZones(byte[] bytes, SeriesOptions? options = null) =>
        new(("m.csv", bytes), zones: null, new ZoneOptions(options ?? ZoneOptions.Usual, Horizon: 1));

    /// <summary>Poisson counts for each place and period, whose means run from one to five times the least.</summary>
    public static int[][] Draw(int places, int periods, double leastMean = 8, int seed = 1)
    {
        var random = new Random(seed);
        var means = Enumerable.Range(0, places).Select(place => leastMean * (1 + place % 5));
        return
        [
            .. means.Select(mean => Enumerable.Range(0, periods).Select(_ => Poisson.Sample(random, mean)).ToArray()),
        ];
    }

    public static int[] Added(params int[][] lines) =>
        [.. Enumerable.Range(0, lines[0].Length).Select(period => lines.Sum(line => line[period]))];

    /// <summary>A row for each place and period.</summary>
    public static IEnumerable<string> Rows(int[][] counts, Func<int, int, int, string> row) =>
        counts.SelectMany((line, place) => line.Select((count, period) => row(place, period, count)));

    public static string Across(int[][] counts, int period) => string.Join(',', counts.Select(line => line[period]));

    public static string Month(int index) => $"{2017 + index / 12}-{index % 12 + 1:00}";

    public static void AssertSame(SiteInput expected, SiteInput actual)
    {
        Assert.Equal(expected.Panel.Sites, actual.Panel.Sites);
        Assert.Equal(expected.Panel.FirstYear, actual.Panel.FirstYear);
        Assert.Equal(expected.Panel.Counts, actual.Panel.Counts);
        Assert.Equal(expected.Design.Terms.Select(term => term.Name), actual.Design.Terms.Select(term => term.Name));
    }

    public static void AssertSame(ZoneInput expected, ZoneInput actual)
    {
        Assert.Equal(expected.Grid.Names, actual.Grid.Names);
        Assert.Equal(expected.Grid.Axis, actual.Grid.Axis);
        Assert.Equal(expected.Grid.Values, actual.Grid.Values);
    }
}
