using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Roads;

/// <summary>The paper's seven metrics, and two proper scores, over some road-days.</summary>
/// <param name="Mape">Over the cells with a crash. It and the hit rate are null where there is none.</param>
/// <param name="Mpiw">The mean width of the 95% interval, and <paramref name="Picp"/> the share of outcomes in it. Null for a point forecast.</param>
/// <param name="ZeroRate">The share of cells with no crash and a forecast that rounds to zero.</param>
/// <param name="HitRate">The daily share of roads with a crash that were among the top 20%.</param>
/// <param name="LogLoss">Of "any crash".</param>
internal sealed record RoadMetrics(double Mae, double? Mape, double Rmse, double? Mpiw, double? Picp, double ZeroRate, double? HitRate, double LogLoss, double Crps);

/// <summary>Road-days whose chance of a crash lay in one band.</summary>
internal sealed record ChanceBand(long Cells, double Expected, int Observed);

/// <param name="HitsByRoads">The hit rate at each of <see cref="RoadScorer.Shares"/> of the roads, and <paramref name="HitsByLength"/> of their length.</param>
/// <param name="LogLosses">Of each origin, for judging a difference between models.</param>
internal sealed record RoadScores(string Model, RoadMetrics Overall, RoadMetrics[] Steps, double[] HitsByRoads, double[] HitsByLength, ChanceBand[] Calibration, double[] LogLosses);

/// <summary>Scores one model's forecasts, an origin at a time.</summary>
internal sealed class RoadScorer(string model, RoadGraph graph, RoadHistory history, int horizon)
{
    public const string Eb = "eb", PastCount = "past_count", Zero = "always_zero";

    public static readonly double[] Shares = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1];

    private const int TopFifth = 4, Bands = 14;
    private const double SmallestChance = 1e-6;

    private readonly Sums[] steps = [.. Enumerable.Range(0, horizon).Select(_ => new Sums())];
    private readonly double[] hitsByRoads = new double[Shares.Length], hitsByLength = new double[Shares.Length];
    private readonly ChanceBand[] bands = [.. Enumerable.Repeat(new ChanceBand(0, 0, 0), Bands)];
    private readonly List<double> logLosses = [];

    /// <summary>Exactly the top k roads are taken, with ties broken by this fixed shuffle, since counting all tied roads would inflate the hit rate.</summary>
    private readonly double[] tieBreaks = Shuffle(graph.Count());
    private bool hasIntervals;

    /// <summary>The simple methods: empirical Bayes, the past count (the paper's historical average), and always forecasting zero.</summary>
    public static RoadScores[] Baselines(RoadJob job)
    {
        var scorers = Array.ConvertAll([Eb, PastCount, Zero], name => new RoadScorer(name, job.Graph, job.History, job.Horizon));
        foreach (var origin in job.ScoredOrigins())
        {
            var rates = new RoadRates(job.Graph, job.History, origin);
            RoadForecast Point(double scale) => new(Head.Point, job.Graph.Count(), [[.. Enumerable.Repeat(rates.Counts, job.Horizon).SelectMany(day => day.Select(count => (float)(count * scale)))]]);
            scorers[0].Add(job.EmpiricalBayes(origin), origin);
            scorers[1].Add(Point(1.0 / rates.Days), origin);
            scorers[2].Add(Point(0), origin);
        }

        return job.ScoredOrigins().Length == 0 ? [] : Array.ConvertAll(scorers, scorer => scorer.Scores());
    }

    public static double LogLoss(double chance, bool crashed) => -Math.Log(crashed ? Math.Max(chance, SmallestChance) : Math.Clamp(1 - chance, SmallestChance, 1 - SmallestChance));

    /// <summary>Days past the end of the records are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RoadForecast forecast, int origin)
    {
        var (roads, days) = (graph.Count(), Math.Min(horizon, history.LastDay - origin));
        var (observed, chances, before) = (history.Observed(origin, days, roads), new double[roads], steps.Sum(step => step.LogLoss));
        var (cells, expected, crashes) = (new long[Bands], new double[Bands], new int[Bands]);
        hasIntervals = forecast.Head != Head.Point;
        for (var day = 0; day < days; day++)
        {
            for (var (road, cell) = (0, day * roads); road < roads; road++, cell++)
            {
                var chance = chances[road] = forecast.Chance(cell);
                steps[day].Add(observed[cell], forecast.Mean(cell), chance, forecast.Interval(cell, chance), forecast.Crps(cell, observed[cell], chance));
                var band = (int)Math.Clamp(Bands + 1 + Math.Log2(chance), 0, Bands - 1);
                (cells[band], expected[band], crashes[band]) = (cells[band] + 1, expected[band] + chance, crashes[band] + (observed[cell] > 0 ? 1 : 0));
            }

            AddHits(steps[day], chances, [.. Enumerable.Range(0, roads).Where(road => observed[day * roads + road] > 0)]);
        }

        for (var band = 0; band < Bands; band++)
        {
            bands[band] = new ChanceBand(bands[band].Cells + cells[band], bands[band].Expected + expected[band], bands[band].Observed + crashes[band]);
        }

        logLosses.Add((steps.Sum(step => step.LogLoss) - before) / (days * roads));
    }

    public RoadScores Scores()
    {
        var (used, days) = (Array.FindAll(steps, step => step.Cells > 0), Math.Max(1, steps.Sum(step => step.DaysWithCrashes)));
        return new RoadScores(
            model, Metrics(used), Array.ConvertAll(used, step => Metrics([step])), Array.ConvertAll(hitsByRoads, hits => hits / days), Array.ConvertAll(hitsByLength, hits => hits / days),
            Array.FindAll(bands, band => band.Cells > 0), [.. logLosses]);
    }

    private static double[] Shuffle(int count)
    {
        var values = new double[count];
        new RandomStream(0, "ties", 0).FillUniform(values);
        return values;
    }

    /// <summary>Only the few roads with a crash need a rank, so each is counted out and nothing is sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHits(Sums step, double[] chances, int[] crashed)
    {
        var (metres, totalMetres) = (graph.Metres, graph.Metres.Sum());
        var densities = chances.Zip(metres, (chance, length) => chance / (length + 1)).ToArray();
        step.DaysWithCrashes += crashed.Length > 0 ? 1 : 0;
        foreach (var road in crashed)
        {
            var (ahead, metresAhead, chance, density, tie) = (0, 0.0, chances[road], densities[road], tieBreaks[road]);
            for (var other = 0; other < chances.Length; other++)
            {
                ahead += chances[other] > chance || (chances[other] == chance && tieBreaks[other] < tie) ? 1 : 0;
                metresAhead += densities[other] > density || (densities[other] == density && tieBreaks[other] < tie) ? metres[other] : 0;
            }

            for (var share = 0; share < Shares.Length; share++)
            {
                hitsByRoads[share] += ahead < Shares[share] * chances.Length ? 1.0 / crashed.Length : 0;
                hitsByLength[share] += metresAhead < Shares[share] * totalMetres ? 1.0 / crashed.Length : 0;
            }

            step.Hits += ahead < Shares[TopFifth] * chances.Length ? 1.0 / crashed.Length : 0;
        }
    }

    private RoadMetrics Metrics(Sums[] of)
    {
        double Mean(Func<Sums, double> sum) => of.Sum(sum) / of.Sum(step => step.Cells);
        var (crashes, days) = (of.Sum(step => step.Crashes), of.Sum(step => step.DaysWithCrashes));
        return new RoadMetrics(
            Mean(step => step.Error), crashes > 0 ? of.Sum(step => step.RelativeError) / crashes : null, Math.Sqrt(Mean(step => step.SquaredError)), hasIntervals ? Mean(step => step.Width) : null,
            hasIntervals ? Mean(step => step.Covered) : null, Mean(step => step.Zeros), days > 0 ? of.Sum(step => step.Hits) / days : null, Mean(step => step.LogLoss), Mean(step => step.Crps));
    }

    private sealed class Sums
    {
        public double Cells, Crashes, DaysWithCrashes, Error, RelativeError, SquaredError, Width, Covered, Zeros, Hits, LogLoss, Crps;

        public void Add(double observed, double mean, double chance, (double Lower, double Upper) interval, double crps)
        {
            var error = Math.Abs(mean - observed);
            (Cells, Error, SquaredError, Width, Crps) = (Cells + 1, Error + error, SquaredError + error * error, Width + interval.Upper - interval.Lower, Crps + crps);
            (Crashes, RelativeError) = observed > 0 ? (Crashes + 1, RelativeError + error / observed) : (Crashes, RelativeError);
            Covered += interval.Lower <= observed && observed <= interval.Upper ? 1 : 0;
            Zeros += observed == 0 && mean < 0.5 ? 1 : 0;
            LogLoss += RoadScorer.LogLoss(chance, observed > 0);
        }
    }
}
