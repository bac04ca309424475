using System.Text;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

/// <summary>The cost of putting crash records on a network, and counting them.</summary>
internal static class PrepareBench
{
    private const int Years = 5;

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();

        // These grids have about 15,000 and 150,000 roads.
        await TimeAsync(scratch, side: 88, crashes: 100_000);
        await TimeAsync(scratch, side: 275, crashes: 1_000_000);
    }

    private static async Task TimeAsync(Scratch scratch, int side, int crashes)
    {
        var town = new SimulatedStreets(seed: 1, side);
        var records = scratch.Write("c.csv", Records(town, crashes));
        var network = scratch.Write("n.geojson", SampleTables.Network(town));
        var output = new OutputFolder(scratch["out"]);

        var run = await output.MeasureAsync("prepare", records, "--network", network);

        Console.WriteLine(
            $"{output.Figure("crashes"):N0} simulated crashes on {output.Figure("roads"):N0} roads: {run}"
        );
    }

    /// <summary>The simulator's number of crashes is random, so any beyond those asked for are cut off.</summary>
    private static string Records(SimulatedStreets town, int crashes)
    {
        var perDay = crashes / (365.0 * Years);
        var csv = Encoding.UTF8.GetString(SampleTables.Crashes(town, Years, perDay));
        var headerAndRows = csv.Split('\n').Take(crashes + 1);
        return string.Join('\n', headerAndRows);
    }
}
