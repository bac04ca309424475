using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using RoadRisk.Pipeline;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Functions;

/// <summary>The orchestrators and activities that every analysis shares.</summary>
internal sealed class SharedFunctions(Backend backend)
{
    [Function(RunOrchestration.Name)]
    public static Task<string?> Run([OrchestrationTrigger] TaskOrchestrationContext context) =>
        RunOrchestration.RunAsync(context, context.Input<RunRef>());

    [Function(FanOut.Name)]
    public static Task<bool> Fan([OrchestrationTrigger] TaskOrchestrationContext context) =>
        FanOut.RunAsync(context, context.Input<PartRange>());

    [Function(StudyOrchestration.Name)]
    public static Task<bool> CheckStudy([OrchestrationTrigger] TaskOrchestrationContext context) =>
        StudyOrchestration.RunAsync(context, context.Input<StudyCheck>());

    [Function(RefreshOrchestration.Name)]
    public static Task<bool> RefreshStudies([OrchestrationTrigger] TaskOrchestrationContext context) =>
        RefreshOrchestration.RunAsync(context, context.Input<Cadence>());

    [Function(nameof(BeginRun))]
    public Task<StepResult<bool>> BeginRun([ActivityTrigger] RunRef input) => new BeginRun(backend).RunAsync(input);

    [Function(nameof(PublishRun))]
    public Task<StepResult<bool>> PublishRun([ActivityTrigger] RunRef input) => new PublishRun(backend).RunAsync(input);

    [Function(nameof(FailRun))]
    public Task<StepResult<bool>> FailRun([ActivityTrigger] RunFailure input) => new FailRun(backend).RunAsync(input);

    [Function(nameof(BriefStudy))]
    public Task<StepResult<bool>> BriefStudy([ActivityTrigger] Study input) => new BriefStudy(backend).RunAsync(input);

    [Function(nameof(ListStudies))]
    public Task<StepResult<Study[]>> ListStudies([ActivityTrigger] Cadence input) =>
        new ListStudies(backend).RunAsync(input);

    [Function(nameof(SubmitStudy))]
    public Task<StepResult<Submitted>> SubmitStudy([ActivityTrigger] Submission input) =>
        new SubmitStudy(backend).RunAsync(input);
}
