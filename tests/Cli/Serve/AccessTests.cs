using System.Net;

namespace RoadRisk.Tests.Cli.Serve;

/// <summary>Who the service lets in, and the options that it will not start with.</summary>
public sealed class AccessTests : IDisposable
{
    private const string Key = "a-key-for-this-test-only";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Sec-Fetch-Site", "same-site", 403)]
    [InlineData("Origin", "http://elsewhere.invalid", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Host", "rebound.invalid", 403)]
    [InlineData("Sec-Fetch-Site", "same-origin", 201)]
    public async Task Requests_from_other_sites_are_refused(string header, string value, int status)
    {
        using var service = await Service.StartAsync(scratch.Root);

        using var response = await service.SendAsync("PUT", "/api/uploads?study=a&file=a.pdf", "x", (header, value));

        var shouldBeStored = status == 201;
        Assert.Equal(status, (int)response.StatusCode);
        Assert.Equal(shouldBeStored, File.Exists(scratch["uploads/a/a.pdf"]));
    }

    [Fact]
    public async Task With_a_key_only_its_holders_get_in()
    {
        using var service = await Service.StartAsync(scratch.Root, environment: new() { ["ROADRISK_KEY"] = Key });

        Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync("/api/studies"));
        Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync("/api/studies", ("x-functions-key", "wrong")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync("/api/studies", ("x-functions-key", Key)));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync($"/api/studies?code={Key}"));

        async Task<HttpStatusCode> StatusAsync(string path, params (string Name, string Value)[] headers)
        {
            using var response = await service.SendAsync("GET", path, body: null, headers);
            return response.StatusCode;
        }
    }

    [Theory]
    [InlineData("--host", "192.0.2.1", "so it needs a key")]
    [InlineData("--key", "short", "at least 16")]
    [InlineData("--annual-schedule", "every january", "Give six fields")]
    [InlineData("--quiet-seconds", "-1", "from 0 to 3600")]
    public async Task An_unsafe_or_senseless_option_is_refused_before_anything_listens(
        string option,
        string value,
        string message
    )
    {
        var run = await Command.TryAsync(scratch.Root, "serve", option, value);

        run.AssertRefused(message);
    }
}
