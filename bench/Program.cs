using RoadRisk.Bench;

var benchmarks = new Dictionary<string, Func<Task>>
{
    ["hotspots"] = HotspotBench.RunAsync,
    ["zones"] = ZoneBench.RunAsync,
    ["daily"] = DailyBench.RunAsync,
    ["flow"] = FlowBench.RunAsync,
    ["flow-scats"] = FlowBench.ScatsAsync,
    ["roads"] = RoadBench.RunAsync,
    ["roads-compare"] = RoadBench.CompareAsync,
    ["prepare"] = PrepareBench.RunAsync,
    ["study"] = StudyBench.RunAsync,
    ["study-upload"] = StudyBench.UploadAsync,
    ["service"] = ServiceBench.RunAsync,
};

if (args.Except(benchmarks.Keys).Any())
{
    var known = string.Join(", ", benchmarks.Keys);
    Console.Error.WriteLine($"The benchmarks are {known}.");
    return 2;
}

var chosen = args.Length > 0 ? args : [.. benchmarks.Keys];
foreach (var name in chosen)
{
    Console.WriteLine($"## {name}, on {Environment.ProcessorCount} cores");
    await benchmarks[name]();
}

return 0;
