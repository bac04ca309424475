using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <param name="Trains">The trainer is needed, if only to forecast from saved weights.</param>
internal sealed record RoadPlan(RoadSetup Setup, bool Trains, double DeadlineMinutes) : IPlan
{
    public Fan Fan() => new(Trains ? 1 : 0, 0) { Minutes = DeadlineMinutes };
}

/// <summary>Snaps the crashes, builds the graph, and stores the trainer's job.</summary>
internal sealed class PlanRoads(Backend backend) : PlanStep<RoadPlan>(backend)
{
    private const int FewestCrashesToTrain = 100;
    private const long MaxCells = 3_000_000, MaxBacktestCells = 15_000_000;

    protected override async Task<(RoadPlan, IEnumerable<object>)> PlanAsync(Manifest manifest)
    {
        var (files, settings) = (await InputsAsync(manifest), StudySettings.Read<RoadSettings>(manifest.Settings));
        if (CrashFiles.Prepare(files, settings.Prepare) is not { Network: { } network } prepared)
        {
            throw new InputException("roads needs a road network. Give one with --network.");
        }

        if (prepared.WhyNoDays() is { } reason)
        {
            throw new InputException(reason);
        }

        List<string> choices = [.. CrashFiles.Choices(prepared)], warnings = [.. prepared.Warnings];
        var (horizon, (history, origin)) = (settings.Horizon ?? 14, HistoryOf(prepared, settings));
        if (Array.Find(files, file => file.Role == RoadAnalysis.Weather) is { } source)
        {
            history = WithWeather(history, horizon, WeatherReader.Read(source.Name, source.Bytes, settings.TableOptions(), settings.RainThreshold, choices, warnings));
        }

        var job = new RoadJob(GraphOf(network), history, settings.Model, Origins(settings, origin, history.LastDay, horizon, network.Roads.Length, choices), horizon, settings.Seed, settings.Epochs, settings.Compare, HasWeights: false);
        var trains = settings.Model != RoadMethod.Eb && HasEnough(job, choices);
        if (trains && Array.Find(files, file => file.Role == CarriedFit.Role) is { } carried && Fits(Documents.Read<SavedWeights>(carried), job, warnings) is { } weights)
        {
            await Store.PutAsync(new TrainerFiles(manifest.Ref()).Weights, weights);
            choices.Add($"Forecast with the weights that were trained up to {weights.Info.Until:yyyy-MM-dd}, without training again.");
            job = job with { HasWeights = true };
        }

        var setup = new RoadSetup(prepared.Files, [.. network.Roads.Select(road => new RoadShape(road.Id, road.Name, road.Path))], settings.Backtest, [.. choices], [.. warnings]);
        return (new RoadPlan(setup, trains, settings.DeadlineMinutes), [job]);
    }

    private static (RoadHistory History, int Origin) HistoryOf(Preparation prepared, RoadSettings settings)
    {
        var ((since, until), scores) = (settings.Periods(), settings.ScoresBySeverity());
        var first = since is not null && DateOnly.FromDateTime(since.Start) > prepared.Coverage.First ? DateOnly.FromDateTime(since.Start) : prepared.Coverage.First;
        var last = prepared.Coverage.Last.DayNumber - first.DayNumber;
        var origin = Math.Min(last, until is null ? last : DateOnly.FromDateTime(until.End).DayNumber - 1 - first.DayNumber);
        var crashes = Array.FindAll(prepared.Crashes, crash => crash.Snap is not null && crash.Date >= first && crash.Date <= prepared.Coverage.Last);
        return crashes.Length > 0 && crashes[0].Date.DayNumber - first.DayNumber <= origin
            ? (new RoadHistory(first, last, Array.ConvertAll(crashes, crash => crash.Date.DayNumber - first.DayNumber), Array.ConvertAll(crashes, crash => crash.Snap?.Road ?? 0), Array.ConvertAll(crashes, crash => scores[crash.Severity]), [], []), origin)
            : throw new InputException($"No crash on a road is left to fit. The records run from {prepared.Coverage.First:yyyy-MM-dd} to {prepared.Coverage.Last:yyyy-MM-dd}; check --since and --until.");
    }

    /// <summary>A day whose weather is unknown gets the average of earlier years' days around that date.</summary>
    private static RoadHistory WithWeather(RoadHistory history, int horizon, Models.Daily.Weather weather)
    {
        float[] Daily(Func<DateOnly, double?> on) => [.. Enumerable.Range(0, history.LastDay + 1 + horizon).Select(history.First.AddDays).Select(day =>
            (float)(on(day) ?? Enumerable.Range(1, 10).SelectMany(years => Enumerable.Range(-10, 21).Select(shift => on(day.AddYears(-years).AddDays(shift)))).Average() ?? 0))];
        return history with { Rain = Daily(weather.Rain), Frost = Daily(weather.Frost) };
    }

    private static RoadGraph GraphOf(RoadNetwork network)
    {
        var (roads, streets) = (network.Roads, network.Roads.Select(road => road.Name).Where(name => name.Length > 0).Distinct().Index().ToDictionary(street => street.Item, street => street.Index));
        return new RoadGraph(
            Array.ConvertAll(roads, road => Math.Round(road.Metres, 2)), Array.ConvertAll(roads, road => road.Class), Array.ConvertAll(roads, road => streets.GetValueOrDefault(road.Name, -1)),
            Array.ConvertAll(roads, road => road.SpeedLimit ?? 0), Array.ConvertAll(roads, road => road.Traffic ?? 0), [.. roads.Select((_, road) => network.Neighbours(road))]);
    }

    private static int[] Origins(RoadSettings settings, int origin, int last, int horizon, int roads, List<string> choices)
    {
        var available = !settings.Backtest ? 1 : last > origin ? (last - origin - 1) / horizon + 1 : throw new InputException("--backtest needs later crashes to roll through. Give an earlier --until.");
        var count = Math.Min(available, settings.MaxOrigins);
        if ((long)roads * horizon > MaxCells || (long)roads * horizon * count > MaxBacktestCells)
        {
            throw new InputException($"{Words.Count(roads, "road")} by {Words.Count(horizon, "day")} from {Words.Count(count, "origin")} is over the limit of {MaxCells:N0} road-days in a forecast and {MaxBacktestCells:N0} in a backtest. Clip the network, or lower --horizon or --max-origins.");
        }

        choices.AddRange(count < available ? [$"The backtest covers the first {count} of {available} possible origins. --max-origins raises that."] : []);
        return [.. Enumerable.Range(0, count).Select(index => origin + index * horizon)];
    }

    private static bool HasEnough(RoadJob job, List<string> choices)
    {
        var lack = $"Training needs {RoadJob.FewestDays(job.Horizon)} days and {FewestCrashesToTrain} crashes on roads, and there are {job.Origins[0] + 1} and {job.History.Between(0, job.Origins[0]).Count()}.";
        var isEnough = job.Origins[0] + 1 >= RoadJob.FewestDays(job.Horizon) && job.History.Between(0, job.Origins[0]).Count() >= FewestCrashesToTrain;
        choices.AddRange(isEnough ? [] : job.Method == RoadMethod.Auto ? [$"{lack} So this is empirical Bayes."] : throw new InputException($"{lack} Use --model eb."));
        return isEnough;
    }

    /// <summary>Weights that have seen days after the origin would leak them into the forecast.</summary>
    private static SavedWeights? Fits(SavedWeights weights, RoadJob job, List<string> warnings)
    {
        var fits = weights.Info is { ModelVersion: WeightsInfo.Version } info && (info.Method == RoadMethod.Paper) == (job.Method == RoadMethod.Paper)
            && info.HasWeather == job.History.Rain.Length > 0 && info.Until <= job.History.First.AddDays(job.Origins[0]);
        warnings.AddRange(fits ? [] : ["The saved weights are of another model or other inputs, or have seen later days than the origin, so the network was trained again."]);
        return fits ? weights : null;
    }
}
