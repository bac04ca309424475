using Microsoft.DurableTask;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Studies;

/// <summary>A reason to look at a study.</summary>
/// <param name="Timer">The timer that fired, or null after an upload.</param>
/// <param name="QuietSeconds">How long no file must have changed, so that files uploaded together make one run.</param>
internal sealed record StudyCheck(Study Study, Cadence? Timer, double QuietSeconds);

/// <summary>Waits until a study's files have stopped changing, then runs whatever they call for that has not been run, and writes the briefing.</summary>
internal static class StudyOrchestration
{
    public const string Name = "CheckStudy";

    /// <summary>Files that never stop arriving, or a clock that is wrong, must not put a study off for ever.</summary>
    private const int MaxWaits = 40;

    public static async Task<bool> RunAsync(TaskOrchestrationContext context, StudyCheck check)
    {
        var claim = context.NewGuid().ToString("N");
        var submitted = await context.TryCallStepAsync<Submitted>(nameof(SubmitStudy), new Submission(check, claim));
        for (var waits = 1; submitted is { WaitSeconds: > 0 }; waits++)
        {
            await context.CreateTimer(TimeSpan.FromSeconds(submitted.WaitSeconds), CancellationToken.None);
            submitted = await context.TryCallStepAsync<Submitted>(nameof(SubmitStudy), new Submission(waits < MaxWaits ? check : check with { QuietSeconds = 0 }, claim));
        }

        await Task.WhenAll((submitted?.Runs ?? []).Select(run => context.CallSubOrchestratorAsync(RunOrchestration.Name, run, new SubOrchestrationOptions { InstanceId = run.Instance })));
        return submitted is not null && (!submitted.IsChecked || await context.TryCallStepAsync<bool>(nameof(BriefStudy), check.Study));
    }
}
