using RoadRisk.Data;
using RoadRisk.Data.Daily;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports.Roads;

namespace RoadRisk.Pipeline.Roads;

/// <summary>
/// Makes the trainer's job, and decides whether it trains, forecasts from saved weights, or is not needed.
/// </summary>
internal sealed class RoadPlanner(UserFile[] files, RoadSettings settings)
{
    /// <summary>With fewer, the validation days hold too few crashes to say when training should stop.</summary>
    private const int FewestCrashesToTrain = 100;

    // Every road-day is a row of the results, and the last step holds them all in memory.
    private const long MaxCells = 3_000_000;
    private const long MaxBacktestCells = 15_000_000;

    private readonly List<string> choices = [];
    private readonly List<string> warnings = [];

    private int Horizon => settings.HorizonOrDefault();

    /// <summary>The weights are those of an earlier run, if they are to be forecast from.</summary>
    public (RoadPlan Plan, RoadJob Job, SavedWeights? Weights) Plan()
    {
        if (CrashFiles.Prepare(files, settings.Prepare) is not { Network: { } network } prepared)
        {
            throw new InputException("roads needs a road network. Give one with --network.");
        }

        if (prepared.WhyNoDays() is { } reason)
        {
            throw new InputException(reason);
        }

        choices.Add(CrashFiles.Describe(prepared));
        warnings.AddRange(prepared.Warnings);

        var job = JobOf(prepared, network);
        var trains = settings.Model != RoadMethod.Eb && HasEnoughToTrain(job);
        var weights = trains ? CarriedWeights(job) : null;

        var shapes = network.Roads.Select(road => new RoadShape(road.Id, road.Name, road.Path));
        var setup = new RoadSetup(prepared.Files, [.. shapes], settings.Backtest, [.. choices], [.. warnings]);
        var plan = new RoadPlan(setup, trains, settings.DeadlineMinutes);
        return (plan, job with { HasWeights = weights is not null }, weights);
    }

    private RoadJob JobOf(Preparation prepared, RoadNetwork network)
    {
        var (history, backtester) = RoadInputs.HistoryOf(prepared, settings);
        if (files.Find(RoadAnalysis.Weather) is { } source)
        {
            var options = settings.TableOptions();
            var weather = WeatherReader.Read(
                source.Name,
                source.Bytes,
                options,
                settings.RainThreshold,
                choices,
                warnings
            );
            history = RoadInputs.WithWeather(history, weather, Horizon);
        }

        return new RoadJob(
            Graph: RoadInputs.GraphOf(network),
            History: history,
            Method: settings.Model,
            Origins: Origins(backtester, network.Roads.Length),
            Horizon: Horizon,
            Seed: settings.Seed,
            Epochs: settings.Epochs,
            Compare: settings.Compare,
            HasWeights: false
        );
    }

    private int[] Origins(Backtester backtester, int roads)
    {
        var possible = ForecastOrigins.Of(backtester, settings.Backtest, Horizon, "later crashes to roll through");
        var count = Math.Min(possible.Length, settings.MaxOrigins);

        var cells = (long)roads * Horizon;
        if (cells > MaxCells || cells * count > MaxBacktestCells)
        {
            var work =
                $"{Words.Count(roads, "road")} by {Words.Count(Horizon, "day")} from {Words.Count(count, "origin")}";
            throw new InputException(
                $"{work} is over the limit of {MaxCells:N0} road-days in a forecast and {MaxBacktestCells:N0} in a "
                    + "backtest. Clip the network, or lower --horizon or --max-origins."
            );
        }

        if (count < possible.Length)
        {
            choices.Add(
                $"The backtest covers the first {count} of {possible.Length} possible origins. "
                    + "--max-origins raises that."
            );
        }

        return possible[..count];
    }

    /// <summary>
    /// With too little, auto falls back on empirical Bayes, and a network that was asked for is refused.
    /// </summary>
    private bool HasEnoughToTrain(RoadJob job)
    {
        var days = job.Origins[0] + 1;
        var crashes = job.History.Between(0, job.Origins[0]).Count();
        var fewestDays = RoadJob.FewestDays(job.Horizon);
        if (days >= fewestDays && crashes >= FewestCrashesToTrain)
        {
            return true;
        }

        var lack =
            $"Training needs {fewestDays} days and {FewestCrashesToTrain} crashes on roads, "
            + $"and there are {days} and {crashes}.";
        if (job.Method != RoadMethod.Auto)
        {
            throw new InputException($"{lack} Use --model eb.");
        }

        choices.Add($"{lack} So this is empirical Bayes.");
        return false;
    }

    private SavedWeights? CarriedWeights(RoadJob job)
    {
        if (files.Find(CarriedFit.Role) is not { } carried)
        {
            return null;
        }

        var weights = Documents.Read<SavedWeights>(carried);
        if (!Suit(weights.Info, job))
        {
            warnings.Add(
                "The saved weights are of another model or other inputs, or have seen later days than the origin, "
                    + "so the network was trained again."
            );
            return null;
        }

        choices.Add(
            $"Forecast with the weights that were trained up to {weights.Info.Until:yyyy-MM-dd}, "
                + "without training again."
        );
        return weights;
    }

    /// <summary>Weights that have seen days after the origin would leak them into the forecast.</summary>
    private static bool Suit(WeightsInfo weights, RoadJob job)
    {
        var isSameNetwork = (weights.Method == RoadMethod.Paper) == (job.Method == RoadMethod.Paper);
        var hasSameInputs = weights.HasWeather == (job.History.Rain.Length > 0);
        var isKnownAtOrigin = weights.Until <= job.History.First.AddDays(job.Origins[0]);
        return weights.ModelVersion == WeightsInfo.Version && isSameNetwork && hasSameInputs && isKnownAtOrigin;
    }
}
