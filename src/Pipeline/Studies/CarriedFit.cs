using System.Globalization;
using RoadRisk.Pipeline.Runs;

namespace RoadRisk.Pipeline.Studies;

/// <summary>What prompted a run, which decides whether it may forecast from the last fit.</summary>
internal enum FitReuse
{
    OnUpload,
    OnTimer,
    Never,
}

/// <summary>
/// Lets a run forecast from the fit of the study's latest run. The fit becomes one more input, so the run's id still covers all that
/// its result depends on. Its name is the time at which it was made.
/// </summary>
internal static class CarriedFit
{
    public const string Role = "fit";

    private const string NameFormat = "'fit of 'yyyy-MM-dd HH.mm.ss";

    public static async Task<RunRequest> AddAsync(Backend backend, RunRequest request, FitReuse reuse)
    {
        var (analysis, store) = (request.Analysis, backend.Artifacts);
        if (reuse == FitReuse.Never || analysis.FitFile is not { } file || Array.Find(await backend.Tables.LatestAsync(request.Study), run => run.Analysis == analysis.Name) is not { } pointer
            || await new RunBook(backend).FindAsync(request.Study, pointer.Run) is not { } latest
            || latest.ModelVersion != analysis.ModelVersion || !System.Text.Json.JsonElement.DeepEquals(latest.Settings, request.Settings))
        {
            return request;
        }

        var carried = Array.Find(latest.Inputs, input => input.Role == Role);
        var made = DateTimeOffset.TryParseExact(carried?.Name, NameFormat, null, DateTimeStyles.AssumeUniversal, out var named) ? named : latest.Finished ?? default;
        var isSameData = latest.Inputs.Where(input => input.Role != Role).SequenceEqual(request.ToManifest("").Inputs);

        // With the same data, the request has to come out as the latest run's own did, or it would be a new run.
        return (isSameData && carried is null) || !analysis.KeepsFit(request.Settings, request.Requested - made, reuse == FitReuse.OnTimer)
            || await store.ReadAsync(isSameData && carried is not null ? latest.Ref().Input(carried) : latest.Ref().File(file)) is not { } bytes
            ? request
            : request with { Files = [.. request.Files, new UserFile(Role, made.UtcDateTime.ToString(NameFormat), bytes)] };
    }
}
