namespace RoadRisk.Recorder;

/// <summary>A checkout of a release in which the command and the trainer have been built.</summary>
/// <param name="Inputs">The folder in which its commands run, so that they record no other path.</param>
internal sealed record BuiltRelease(string Checkout, string Inputs)
{
    public string Binaries => Path.Combine(Checkout, "src/Cli/bin/Debug/net10.0");

    public Child Start(params string[] arguments) =>
        new("dotnet", [Path.Combine(Binaries, "roadrisk.dll"), .. arguments], folder: Inputs);

    /// <summary>Returns the lines that it printed.</summary>
    public async Task<string[]> RunAsync(params string[] arguments)
    {
        using var command = Start(arguments);
        if (await command.ExitAsync() != 0)
        {
            var printed = string.Join('\n', command.Lines);
            throw new InvalidOperationException($"roadrisk {string.Join(' ', arguments)} failed:\n{printed}");
        }

        return command.Lines;
    }

    /// <summary>Starts the service, which then runs a study only when it is asked to.</summary>
    public Child Serve(params string[] options) =>
        Start(["serve", "--port", "0", "--quiet-seconds", "600", .. options]);

    public static async Task<HttpClient> ClientOfAsync(Child service)
    {
        var announcement = await service.LineAsync("RoadRisk is at");
        var address = announcement.Split(' ').Single(word => word.StartsWith("http", StringComparison.Ordinal));
        return Loopback.Client(address);
    }
}
