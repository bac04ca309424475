using System.Text.Json.Nodes;
using Google.Protobuf;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Tests.Functions.Wire;

namespace RoadRisk.Tests.Functions;

/// <summary>The published worker, through its real start-up code, against Azurite.</summary>
public class FunctionsAppTests(Azurite azurite)
{
    [Fact]
    public async Task It_lists_its_triggers_and_a_wrapper_for_every_task_of_the_pipeline()
    {
        string[] waysIn =
        [
            "OnUpload blobTrigger",
            "AnnualRanking timerTrigger",
            "MonthlyForecast timerTrigger",
            "Api httpTrigger",
        ];
        var wrappers = Analyses.Tasks.Select(task => $"{task.Name} {TriggerTypeOf(task)}");

        await using var host = await StartAsync();

        string Setting(string function, string name) => $"{HostStandIn.Trigger(host.Functions[function])[name]}";
        var listed = host.Functions.Keys.Select(function => function + " " + Setting(function, "type"));
        Assert.Equal(wrappers.Concat(waysIn).Order(), listed.Order());
        Assert.Equal("uploads/{name}", Setting("OnUpload", "path"));
        Assert.Equal("EventGrid", Setting("OnUpload", "source"));
        Assert.Equal("%ROADRISK_ANNUAL_SCHEDULE%", Setting("AnnualRanking", "schedule"));
        Assert.Equal("%ROADRISK_MONTHLY_SCHEDULE%", Setting("MonthlyForecast", "schedule"));
        Assert.Equal("Function", Setting("Api", "authLevel"));
    }

    [Fact]
    public async Task An_upload_event_gives_the_same_table_as_the_command_line_and_the_timer_then_calls_it_stale()
    {
        using var scratch = new Scratch();
        await using var host = await StartAsync();
        var upload = await CallAsync(host, "PUT", "uploads?study=town&file=sites.csv", Samples.Sites());
        Assert.Equal("201", upload.Status);

        // An event may be delivered twice, and must still make one run.
        var created = UploadEvent("town/sites.csv");
        await Task.WhenAll(host.InvokeAsync("OnUpload", created), host.InvokeAsync("OnUpload", created));
        await host.Durable.IdleAsync();

        var local = await Command.RunAsync(scratch["out"], "hotspots", scratch.Write("sites.csv", Samples.Sites()));
        var served = await GetTextAsync(host, "studies/town/runs/latest/results?format=csv");
        Assert.Equal(local.Text("hotspots.csv"), served);
        Assert.Single(host.Durable.Called, "FitApm");
        Assert.Contains(host.Logs, line =>
            line.StartsWith("RankSites finished for study town, run ", StringComparison.Ordinal)
        );

        await host.InvokeAsync("AnnualRanking", new Value { Json = """{"IsPastDue":false}""" });
        await host.Durable.IdleAsync();

        Assert.Contains("is stale", await GetTextAsync(host, "studies/town"));
        Assert.Single(host.Durable.Called, "FitApm");
    }

    [Fact]
    public async Task A_bad_file_started_over_http_fails_once_with_the_readers_message()
    {
        await using var host = await StartAsync();
        await CallAsync(host, "PUT", "uploads?study=town&file=bad.csv", "site,year,crashes\na,2020,-3\n");

        var started = await CallAsync(host, "POST", "studies/town/runs");
        Assert.Equal("202", started.Status);
        await host.Durable.IdleAsync();

        Assert.Contains("bad.csv, row 2, column crashes", await GetTextAsync(host, "studies/town/runs"));
        Assert.Single(host.Durable.Called, "FitApm");

        var missing = await CallAsync(host, "GET", "studies/town/runs/latest");
        Assert.Equal("404", missing.Status);
        Assert.Equal("application/problem+json", missing.ReplyHeaders["Content-Type"]);
    }

    private static string TriggerTypeOf(TaskDefinition task) =>
        task is ActivityDefinition ? "activityTrigger" : "orchestrationTrigger";

    /// <summary>What the host hands a function that takes a blob's client.</summary>
    private static Value UploadEvent(string blobName)
    {
        var blob = new JsonObject
        {
            ["Connection"] = "AzureWebJobsStorage",
            ["ContainerName"] = "uploads",
            ["BlobName"] = blobName,
        };
        var reference = new Reference
        {
            Version = "1.0",
            Source = "AzureStorageBlobs",
            ContentType = "application/json",
            Content = ByteString.CopyFromUtf8(blob.ToJsonString()),
        };
        return new Value { Reference = reference };
    }

    private static async Task<Http> CallAsync(HostStandIn host, string method, string path, string body = "")
    {
        var request = new Http
        {
            Method = method,
            Url = $"http://127.0.0.1/api/{path}",
            Body = new Value { Bytes = ByteString.CopyFromUtf8(body) },
        };
        request.RequestHeaders["accept"] = new Text { Value = "*/*" };

        var reply = await host.InvokeAsync("Api", new Value { Http = request });
        return reply.Http;
    }

    private static async Task<string> GetTextAsync(HostStandIn host, string path)
    {
        var reply = await CallAsync(host, "GET", path);
        return reply.Body.Bytes.ToStringUtf8();
    }

    private async Task<HostStandIn> StartAsync()
    {
        var settings = new Dictionary<string, string>
        {
            ["AzureWebJobsStorage"] = await azurite.NewAccountAsync(),
            [ServiceSettings.QuietSeconds] = "1",
        };
        return await HostStandIn.StartAsync(settings);
    }
}
