using Microsoft.DurableTask;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>A step ended for a reason that retrying won't cure.</summary>
internal sealed class StepFailedException(string message) : LastingException(message);

/// <summary>How orchestrators call activities.</summary>
internal static class Steps
{
    /// <summary>
    /// Rides out about three minutes of trouble with storage, on top of the storage clients' own retries.
    /// </summary>
    private static readonly TaskOptions Retry = TaskOptions.FromRetryPolicy(
        new RetryPolicy(
            maxNumberOfAttempts: 10,
            firstRetryInterval: TimeSpan.FromSeconds(1),
            backoffCoefficient: 2,
            maxRetryInterval: TimeSpan.FromSeconds(30)
        )
    );

    public static T Input<T>(this TaskOrchestrationContext context) =>
        context.GetInput<T>() ?? throw new InvalidOperationException($"{context.Name} was started with no input.");

    public static async Task<T> CallStepAsync<T>(this TaskOrchestrationContext context, string name, object input)
    {
        var result = await context.CallActivityAsync<StepResult<T>>(name, input, Retry);
        if (result.Error is not null)
        {
            throw new StepFailedException(result.Error);
        }

        return result.Value ?? throw new StepFailedException($"{name} returned nothing.");
    }

    /// <summary>For a step whose failure must not end the orchestration. The step has logged it.</summary>
    public static async Task<T?> TryCallStepAsync<T>(this TaskOrchestrationContext context, string name, object input)
    {
        try
        {
            return await context.CallStepAsync<T>(name, input);
        }
        catch (Exception error) when (error is StepFailedException or TaskFailedException)
        {
            return default;
        }
    }

    /// <summary>The first cause, from under the wrapping that each sub-orchestration adds.</summary>
    public static string Reason(Exception error)
    {
        var details = (error as TaskFailedException)?.FailureDetails;
        while (details?.InnerFailure is { } inner)
        {
            details = inner;
        }

        return details?.ErrorMessage ?? error.Message;
    }
}
