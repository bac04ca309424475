using Microsoft.DurableTask;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Studies;

/// <summary>A reason to look at a study.</summary>
/// <param name="Timer">The timer that fired, or null after an upload.</param>
/// <param name="QuietSeconds">How long no file must have changed, so that files uploaded together make one run.</param>
internal sealed record StudyCheck(Study Study, Cadence? Timer, double QuietSeconds);

/// <summary>
/// Waits until a study's files have stopped changing, then runs whatever they call for that has not been run, and
/// writes the briefing.
/// </summary>
internal static class StudyOrchestration
{
    public const string Name = "CheckStudy";

    /// <summary>Files that never stop arriving, or a clock that is wrong, must not put a study off for ever.</summary>
    private const int MaxWaits = 40;

    /// <summary>Returns false if the study could not be checked or briefed. A run that fails does not count.</summary>
    public static async Task<bool> RunAsync(TaskOrchestrationContext context, StudyCheck check)
    {
        var submitted = await SubmitWhenQuietAsync(context, check);
        if (submitted is null)
        {
            return false;
        }

        await Task.WhenAll(submitted.Runs.Select(run => StartRunAsync(context, run)));
        if (!submitted.IsChecked)
        {
            return true;
        }

        return await context.TryCallStepAsync<bool>(nameof(BriefStudy), check.Study);
    }

    /// <summary>Null if the step failed.</summary>
    private static async Task<Submitted?> SubmitWhenQuietAsync(TaskOrchestrationContext context, StudyCheck check)
    {
        var claim = context.NewGuid().ToString("N");
        for (var waits = 0; ; waits++)
        {
            var attempt = waits < MaxWaits ? check : check with { QuietSeconds = 0 };
            var submission = new Submission(attempt, claim);
            var submitted = await context.TryCallStepAsync<Submitted>(nameof(SubmitStudy), submission);
            if (submitted is not { WaitSeconds: > 0 })
            {
                return submitted;
            }

            await context.CreateTimer(TimeSpan.FromSeconds(submitted.WaitSeconds), CancellationToken.None);
        }
    }

    private static Task StartRunAsync(TaskOrchestrationContext context, RunRef run)
    {
        var options = new SubOrchestrationOptions { InstanceId = run.Instance };
        return context.CallSubOrchestratorAsync(RunOrchestration.Name, run, options);
    }
}
