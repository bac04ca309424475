using System.Globalization;
using System.Text.Json;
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
/// Lets a run forecast from the fit of the study's latest run. The fit becomes one more input, so the run's id still
/// covers all that its result depends on. Its name is the time at which it was made.
/// </summary>
internal static class CarriedFit
{
    public const string Role = "fit";

    private const string NameFormat = "'fit of 'yyyy-MM-dd HH.mm.ss";

    /// <summary>The request with the last fit among its files, or as it was if it should fit afresh.</summary>
    public static async Task<RunRequest> AddAsync(Backend backend, RunRequest request, FitReuse reuse)
    {
        var analysis = request.Analysis;
        if (reuse == FitReuse.Never || analysis.FitFile is not { } fitFile)
        {
            return request;
        }

        var latest = await LatestRunAsync(backend, request);
        if (latest is null || !IsSameModel(latest, request))
        {
            return request;
        }

        // With the same data, the request has to come out as the latest run's own did, or it would be a new run. So it
        // takes the fit that the latest run took, or none if that took none.
        var carried = Array.Find(latest.Inputs, input => input.Role == Role);
        var source = latest.Ref().File(fitFile);
        if (IsSameData(latest, request))
        {
            if (carried is null)
            {
                return request;
            }

            source = latest.Ref().Input(carried);
        }

        var made = WhenMade(carried) ?? latest.Finished ?? default;
        var age = request.Requested - made;
        if (!analysis.KeepsFit(request.Settings, age, isTimer: reuse == FitReuse.OnTimer))
        {
            return request;
        }

        var bytes = await backend.Artifacts.ReadAsync(source);
        if (bytes is null)
        {
            return request;
        }

        var fit = new UserFile(Role, made.UtcDateTime.ToString(NameFormat), bytes);
        return request with { Files = [.. request.Files, fit] };
    }

    private static async Task<Manifest?> LatestRunAsync(Backend backend, RunRequest request)
    {
        var pointers = await backend.Tables.LatestAsync(request.Study);
        var pointer = Array.Find(pointers, run => run.Analysis == request.Analysis.Name);
        return pointer is null ? null : await new RunBook(backend).FindAsync(request.Study, pointer.Run);
    }

    private static bool IsSameModel(Manifest latest, RunRequest request) =>
        latest.ModelVersion == request.Analysis.ModelVersion
        && JsonElement.DeepEquals(latest.Settings, request.Settings);

    private static bool IsSameData(Manifest latest, RunRequest request)
    {
        var latestData = latest.Inputs.Where(input => input.Role != Role);
        return latestData.SequenceEqual(request.ToManifest(claim: "").Inputs);
    }

    private static DateTimeOffset? WhenMade(InputFile? fit)
    {
        var isNamedForItsTime = DateTimeOffset.TryParseExact(
            fit?.Name,
            NameFormat,
            formatProvider: null,
            DateTimeStyles.AssumeUniversal,
            out var made
        );
        return isNamedForItsTime ? made : null;
    }
}
