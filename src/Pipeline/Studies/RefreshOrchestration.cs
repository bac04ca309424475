using Microsoft.DurableTask;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Studies;

/// <summary>
/// What a timer starts: a check of every study, each in its own orchestration, so that one's failure leaves the others
/// alone.
/// </summary>
internal static class RefreshOrchestration
{
    public const string Name = "RefreshStudies";

    /// <summary>Bounds the number of messages that a timer puts in flight at once.</summary>
    private const int StudiesAtOnce = 25;

    /// <summary>A timer that fires in the middle of an upload waits for it.</summary>
    private const double QuietSeconds = 5;

    /// <summary>Returns whether every study was checked.</summary>
    public static async Task<bool> RunAsync(TaskOrchestrationContext context, Cadence timer)
    {
        var studies = await context.CallStepAsync<Study[]>(nameof(ListStudies), timer);
        var allChecked = true;
        foreach (var group in studies.Chunk(StudiesAtOnce))
        {
            try
            {
                var outcomes = await Task.WhenAll(group.Select(study => CheckAsync(context, study, timer)));
                allChecked &= !outcomes.Contains(false);
            }
            catch (TaskFailedException)
            {
                // The engine has recorded it, and the others in the group have run to their end.
                allChecked = false;
            }
        }

        return allChecked;
    }

    private static Task<bool> CheckAsync(TaskOrchestrationContext context, Study study, Cadence timer) =>
        context.CallSubOrchestratorAsync<bool>(StudyOrchestration.Name, new StudyCheck(study, timer, QuietSeconds));
}

internal sealed class ListStudies(Backend backend) : Step<Cadence, Study[]>(backend)
{
    protected override (string? Study, string? Run) Subject(Cadence input) => (null, null);

    protected override Task<Study[]> WorkAsync(Cadence input) => Study.AllAsync(Store);
}
