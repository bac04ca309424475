namespace RoadRisk.Tests.Cli;

/// <summary>The hotspots command, given options and files that it cannot or must not use as they are.</summary>
public sealed class HotspotsBadInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--model best", "--model cannot be \"best\". It must be one of auto, paper and eb")]
    [InlineData("--threshold -1", "--threshold cannot be -1")]
    [InlineData("--threshold 2.5", "It must be a whole number")]
    [InlineData("--threshold 99999999999", "threshold cannot be")]
    [InlineData("--horizon 0", "It must be from 1 to 10")]
    [InlineData("--until soon", "--until \"soon\" is not a time")]
    [InlineData("--until 1990", "the counts start in 2020")]
    [InlineData("--since 2024 --until 2022", "is after --until")]
    [InlineData("--backtest", "--backtest needs later years")]
    [InlineData("--frobnicate", "--frobnicate")]
    [InlineData("--storage nonsense", "not a storage account's connection string")]
    public async Task Bad_usage_exits_2_with_the_cause(string options, string message)
    {
        var sites = scratch.Write("s.csv", Samples.Sites());

        var run = await Command.TryAsync(scratch["out"], ["hotspots", sites, .. options.Split(' ')]);

        run.AssertRefused(message);
    }

    [Fact]
    public async Task Bad_input_is_refused_each_time_and_leaves_the_earlier_result()
    {
        var sites = scratch.Write("s.csv", Samples.Sites());
        var good = await Command.RunAsync(scratch["out"], "hotspots", sites);
        var goodTable = good.Text("hotspots.csv");
        scratch.Write("s.csv", "site,year,crashes\na,2020,-3\n");

        var first = await Command.TryAsync(scratch["out"], "hotspots", sites);
        var again = await Command.TryAsync(scratch["out"], "hotspots", sites);
        var absent = await Command.TryAsync(scratch["out"], "hotspots", scratch["absent.csv"]);

        first.AssertRefused("s.csv, row 2, column crashes");
        again.AssertRefused("s.csv, row 2, column crashes");
        absent.AssertRefused("There is no file");
        Assert.Equal(goodTable, File.ReadAllText(scratch["out/hotspots.csv"]));
    }

    [Fact]
    public async Task A_result_never_replaces_the_input()
    {
        var input = scratch.Write("hotspots.csv", Samples.Sites());

        var run = await Command.TryAsync(scratch.Root, "hotspots", input);

        run.AssertRefused("would replace your input");
        Assert.Equal(Samples.Sites(), File.ReadAllText(input));
    }

    [Fact]
    public async Task Names_cannot_send_control_codes_to_the_terminal()
    {
        var sites = scratch.Write("s.csv", "site,year,crashes\n\u001b[2J[red]x,2020,9\nb,2020,1\n");

        var run = await Command.RunAsync(scratch["out"], "hotspots", sites);

        Assert.Contains("[2J[red]x", run.Output);
        Assert.DoesNotContain('\u001b', run.Output + run.Errors);
    }
}
