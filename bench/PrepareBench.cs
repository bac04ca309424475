using System.Text;
using RoadRisk.Models.Simulation;
using RoadRisk.Reports;

namespace RoadRisk.Bench;

internal static class PrepareBench
{
    private const int Years = 5;

    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        foreach (var (side, crashes) in ((int, int)[])[(88, 100_000), (275, 1_000_000)])
        {
            var town = new SimulatedStreets(1, side);
            var run = await Measured.RoadRiskAsync(scratch["out"], 1,
                "prepare", scratch.Write("c.csv", string.Join('\n', Encoding.UTF8.GetString(SampleTables.Crashes(town, Years, crashes / (365.0 * Years))).Split('\n').Take(crashes + 1))), "--network", scratch.Write("n.geojson", SampleTables.Network(town)));
            Console.WriteLine($"{Measured.Figure(scratch["out"], "crashes"):N0} simulated crashes on {Measured.Figure(scratch["out"], "roads"):N0} roads: {run}");
        }
    }
}
