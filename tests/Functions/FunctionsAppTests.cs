using System.Text;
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
        await using var host = await StartAsync();
        var triggers = host.Functions.ToDictionary(function => function.Key, function => HostStandIn.Trigger(function.Value));
        Assert.Equal(
            Analyses.Tasks.Select(task => $"{task.Name} {(task is ActivityDefinition ? "activity" : "orchestration")}Trigger")
                .Concat(["OnUpload blobTrigger", "AnnualRanking timerTrigger", "MonthlyForecast timerTrigger", "Api httpTrigger"]).Order(),
            triggers.Select(trigger => $"{trigger.Key} {trigger.Value["type"]}").Order());
        Assert.Equal(("uploads/{name}", "EventGrid"), ($"{triggers["OnUpload"]["path"]}", $"{triggers["OnUpload"]["source"]}"));
        Assert.Equal(("%ROADRISK_ANNUAL_SCHEDULE%", "%ROADRISK_MONTHLY_SCHEDULE%"), ($"{triggers["AnnualRanking"]["schedule"]}", $"{triggers["MonthlyForecast"]["schedule"]}"));
        Assert.Equal("Function", $"{triggers["Api"]["authLevel"]}");
    }

    [Fact]
    public async Task An_upload_event_gives_the_same_table_as_the_command_line_and_the_timer_then_calls_it_stale()
    {
        using var scratch = new Scratch();
        await using var host = await StartAsync();
        Assert.Equal("201", (await CallAsync(host, "PUT", "uploads?study=town&file=sites.csv", Samples.Sites())).Status);

        var blob = new JsonObject { ["Connection"] = "AzureWebJobsStorage", ["ContainerName"] = "uploads", ["BlobName"] = "town/sites.csv" };
        var created = new Value { Reference = new() { Version = "1.0", Source = "AzureStorageBlobs", ContentType = "application/json", Content = ByteString.CopyFromUtf8(blob.ToJsonString()) } };
        await Task.WhenAll(host.InvokeAsync("OnUpload", created), host.InvokeAsync("OnUpload", created));
        await host.Durable.IdleAsync();

        var local = await Command.RunAsync(scratch["out"], "hotspots", scratch.Write("sites.csv", Samples.Sites()));
        Assert.Equal(local.Text("hotspots.csv"), (await CallAsync(host, "GET", "studies/town/runs/latest/results?format=csv")).Body.Bytes.ToStringUtf8());
        Assert.Single(host.Durable.Called, "FitApm");
        Assert.Contains(host.Logs, line => line.StartsWith("RankSites finished for study town, run ", StringComparison.Ordinal));

        await host.InvokeAsync("AnnualRanking", new Value { Json = """{"IsPastDue":false}""" });
        await host.Durable.IdleAsync();
        Assert.Contains("is stale", (await CallAsync(host, "GET", "studies/town")).Body.Bytes.ToStringUtf8());
        Assert.Single(host.Durable.Called, "FitApm");
    }

    [Fact]
    public async Task A_bad_file_started_over_http_fails_once_with_the_readers_message()
    {
        await using var host = await StartAsync();
        await CallAsync(host, "PUT", "uploads?study=town&file=bad.csv", "site,year,crashes\na,2020,-3\n");
        Assert.Equal("202", (await CallAsync(host, "POST", "studies/town/runs")).Status);
        await host.Durable.IdleAsync();
        Assert.Contains("bad.csv, row 2, column crashes", (await CallAsync(host, "GET", "studies/town/runs")).Body.Bytes.ToStringUtf8());
        Assert.Single(host.Durable.Called, "FitApm");

        var missing = await CallAsync(host, "GET", "studies/town/runs/latest");
        Assert.Equal(("404", "application/problem+json"), (missing.Status, missing.ReplyHeaders["Content-Type"]));
    }

    private static async Task<Http> CallAsync(HostStandIn host, string method, string path, string body = "") => (await host.InvokeAsync("Api", new Value
    {
        Http = new() { Method = method, Url = $"http://127.0.0.1/api/{path}", Body = new() { Bytes = ByteString.CopyFrom(body, Encoding.UTF8) }, RequestHeaders = { ["accept"] = new Text { Value = "*/*" } } },
    })).Http;

    private async Task<HostStandIn> StartAsync() => await HostStandIn.StartAsync(new() { ["AzureWebJobsStorage"] = await azurite.NewAccountAsync(), [ServiceSettings.QuietSeconds] = "1" });
}
