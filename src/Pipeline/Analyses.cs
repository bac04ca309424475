using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Daily;
using RoadRisk.Pipeline.Flow;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Pipeline.Zones;

namespace RoadRisk.Pipeline;

/// <summary>The register of analyses.</summary>
internal static class Analyses
{
    /// <summary>In the briefing's order. The first is also the one that is meant where none is named.</summary>
    public static IReadOnlyList<Analysis> All { get; } =
    [
        new HotspotAnalysis(),
        new ZoneAnalysis(),
        new DailyAnalysis(),
        new FlowAnalysis(),
        new RoadAnalysis(),
        new PrepareAnalysis(),
    ];

    /// <summary>Every orchestrator and activity. src/Functions has a one-line wrapper for each.</summary>
    public static IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Orchestrator<RunRef, string?>(RunOrchestration.Name, RunOrchestration.RunAsync),
            TaskDefinition.Orchestrator<PartRange, bool>(FanOut.Name, FanOut.RunAsync),
            TaskDefinition.Orchestrator<StudyCheck, bool>(StudyOrchestration.Name, StudyOrchestration.RunAsync),
            TaskDefinition.Orchestrator<Cadence, bool>(RefreshOrchestration.Name, RefreshOrchestration.RunAsync),
            TaskDefinition.Activity(backend => new BeginRun(backend)),
            TaskDefinition.Activity(backend => new PublishRun(backend)),
            TaskDefinition.Activity(backend => new FailRun(backend)),
            TaskDefinition.Activity(backend => new ListStudies(backend)),
            TaskDefinition.Activity(backend => new SubmitStudy(backend)),
            TaskDefinition.Activity(backend => new BriefStudy(backend)),
            .. All.SelectMany(analysis => analysis.Tasks),
        ];

    /// <summary>Completes "Add…", for a study that has nothing to analyse.</summary>
    public static string Needs => string.Join("; or ", All.Select(analysis => analysis.Needs));

    public static Analysis Named(string name) => All.Single(analysis => analysis.Name == name);
}
