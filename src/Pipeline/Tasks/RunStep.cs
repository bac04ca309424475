using RoadRisk.Data;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;

namespace RoadRisk.Pipeline.Tasks;

/// <summary>
/// An activity of a run. It does nothing once the run has failed or been cancelled, and bad input fails the run for
/// good.
/// </summary>
internal abstract class RunStep<TInput, TOutput>(Backend backend) : Step<TInput, TOutput>(backend)
    where TInput : IRunMessage
{
    protected RunBook Runs => new(Backend);

    protected sealed override (string? Study, string? Run) Subject(TInput input) => (input.Run.Study, input.Run.Run);

    protected sealed override async Task<TOutput> WorkAsync(TInput input)
    {
        var manifest = await Store.GetAsync<Manifest>(input.Run.Manifest());
        if (manifest.Status is RunStatus.Failed or RunStatus.Cancelled)
        {
            await Runs.CompleteLastChangeAsync(input.Run);
            throw new StepFailedException(manifest.Error?.Message ?? "The run was cancelled.");
        }

        try
        {
            return await WorkAsync(input, manifest);
        }
        catch (InputException error)
        {
            await Runs.FailAsync(input.Run, new RunError(error.Message, BadInput: true));
            throw;
        }
    }

    protected abstract Task<TOutput> WorkAsync(TInput input, Manifest manifest);

    /// <summary>The run's own copies of the user's files.</summary>
    protected Task<UserFile[]> InputsAsync(Manifest manifest) =>
        Task.WhenAll(manifest.Inputs.Select(file => InputAsync(manifest.Ref(), file)));

    private async Task<UserFile> InputAsync(RunRef run, InputFile file)
    {
        var bytes = await Store.RequireAsync(run.Input(file));
        return new UserFile(file.Role, file.Name, bytes);
    }
}
