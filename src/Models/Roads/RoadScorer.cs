using System.Runtime.CompilerServices;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Roads;

/// <summary>Scores one model's forecasts, an origin at a time.</summary>
internal sealed class RoadScorer(string model, RoadGraph graph, RoadHistory history, int horizon)
{
    public const string Eb = "eb";
    public const string PastCount = "past_count";
    public const string Zero = "always_zero";

    /// <summary>The shares of the network, riskiest first, at which the hit rate is found.</summary>
    public static readonly double[] Shares = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1];

    /// <summary>The share of the roads at which the paper takes its hit rate.</summary>
    private const double TopFifth = 0.2;

    /// <summary>Each band of chances is twice the one before. The last is from 1/4 up.</summary>
    private const int Bands = 14;

    /// <summary>Keeps the log loss finite where a forecast was certain and wrong.</summary>
    private const double SmallestChance = 1e-6;

    private readonly StepSums[] steps = [.. Enumerable.Range(0, horizon).Select(_ => new StepSums())];
    private readonly double[] hitsByRoads = new double[Shares.Length];
    private readonly double[] hitsByLength = new double[Shares.Length];
    private readonly BandSums[] bands = new BandSums[Bands];
    private readonly List<double> logLosses = [];

    /// <summary>
    /// Exactly the top k roads are taken, with ties broken by this fixed shuffle, since counting all tied roads would
    /// inflate the hit rate.
    /// </summary>
    private readonly double[] tieBreaks = Shuffle(graph.Count());

    private bool hasIntervals;

    /// <summary>
    /// The simple methods: empirical Bayes, the past count (the paper's historical average), and always forecasting
    /// zero.
    /// </summary>
    public static RoadScores[] Baselines(RoadJob job)
    {
        var origins = job.ScoredOrigins();
        if (origins.Length == 0)
        {
            return [];
        }

        var eb = new RoadScorer(Eb, job.Graph, job.History, job.Horizon);
        var pastCount = new RoadScorer(PastCount, job.Graph, job.History, job.Horizon);
        var zero = new RoadScorer(Zero, job.Graph, job.History, job.Horizon);
        foreach (var origin in origins)
        {
            var rates = new RoadRates(job.Graph, job.History, origin);
            var perDay = 1.0 / rates.Days;
            var pastRates = Array.ConvertAll(rates.Counts, count => (float)(count * perDay));

            eb.Add(job.EmpiricalBayes(origin), origin);
            pastCount.Add(RoadForecast.OfMeans(pastRates, job.Horizon), origin);
            zero.Add(RoadForecast.OfMeans(new float[job.Graph.Count()], job.Horizon), origin);
        }

        return [eb.Scores(), pastCount.Scores(), zero.Scores()];
    }

    public static double LogLoss(double chance, bool crashed)
    {
        var chanceOfOutcome = crashed
            ? Math.Max(chance, SmallestChance)
            : Math.Clamp(1 - chance, SmallestChance, 1 - SmallestChance);
        return -Math.Log(chanceOfOutcome);
    }

    /// <summary>Days past the end of the records are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RoadForecast forecast, int origin)
    {
        var roads = graph.Count();
        var days = Math.Min(horizon, history.LastDay - origin);
        var observed = history.Observed(origin, days, roads);
        var logLossBefore = TotalLogLoss();
        hasIntervals = forecast.Head != Head.Point;

        var chances = new double[roads];
        var originBands = new BandSums[Bands];
        for (var day = 0; day < days; day++)
        {
            var crashedRoads = new List<int>();
            for (var road = 0; road < roads; road++)
            {
                var cell = day * roads + road;
                var crashed = observed[cell] > 0;
                var chance = forecast.Chance(cell);
                chances[road] = chance;
                steps[day].Add(forecast, cell, observed[cell], chance);
                originBands[BandOf(chance)].Add(cells: 1, expected: chance, observed: crashed ? 1 : 0);
                if (crashed)
                {
                    crashedRoads.Add(road);
                }
            }

            AddHits(steps[day], chances, crashedRoads);
        }

        foreach (var (band, sums) in originBands.Index())
        {
            bands[band].Add(sums.Cells, sums.Expected, sums.Observed);
        }

        logLosses.Add((TotalLogLoss() - logLossBefore) / (days * roads));
    }

    public RoadScores Scores()
    {
        var scoredSteps = Array.FindAll(steps, step => step.Cells > 0);
        var daysWithCrashes = Math.Max(1, steps.Sum(step => step.DaysWithCrashes));
        var usedBands = bands.Where(band => band.Cells > 0);
        return new RoadScores(
            Model: model,
            Overall: Metrics(scoredSteps),
            Steps: Array.ConvertAll(scoredSteps, step => Metrics([step])),
            HitsByRoads: Array.ConvertAll(hitsByRoads, hits => hits / daysWithCrashes),
            HitsByLength: Array.ConvertAll(hitsByLength, hits => hits / daysWithCrashes),
            Calibration: [.. usedBands.Select(band => new ChanceBand(band.Cells, band.Expected, band.Observed))],
            LogLosses: [.. logLosses]
        );
    }

    private static double[] Shuffle(int count)
    {
        var values = new double[count];
        new RandomStream(seed: 0, "ties", chain: 0).FillUniform(values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BandOf(double chance) => (int)Math.Clamp(Bands + 1 + Math.Log2(chance), 0, Bands - 1);

    private double TotalLogLoss() => steps.Sum(step => step.LogLoss);

    /// <summary>Each day with a crash has one hit to give, shared among its roads with a crash.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHits(StepSums step, double[] chances, List<int> crashedRoads)
    {
        if (crashedRoads.Count == 0)
        {
            return;
        }

        step.DaysWithCrashes++;
        var hit = 1.0 / crashedRoads.Count;
        var totalMetres = graph.Metres.Sum();
        var chancesPerMetre = chances.Zip(graph.Metres, (chance, metres) => chance / (metres + 1)).ToArray();
        foreach (var road in crashedRoads)
        {
            var (roadsAhead, metresAhead) = RankOf(road, chances, chancesPerMetre);
            for (var share = 0; share < Shares.Length; share++)
            {
                hitsByRoads[share] += roadsAhead < Shares[share] * chances.Length ? hit : 0;
                hitsByLength[share] += metresAhead < Shares[share] * totalMetres ? hit : 0;
            }

            step.Hits += roadsAhead < TopFifth * chances.Length ? hit : 0;
        }
    }

    /// <summary>
    /// How many roads rank ahead of this one by chance, and how many metres by chance per metre. Only the few roads
    /// with a crash need a rank, so each is counted out and nothing is sorted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int RoadsAhead, double MetresAhead) RankOf(int road, double[] chances, double[] chancesPerMetre)
    {
        var metres = graph.Metres;
        var chance = chances[road];
        var perMetre = chancesPerMetre[road];
        var tieBreak = tieBreaks[road];

        var roadsAhead = 0;
        var metresAhead = 0.0;
        for (var other = 0; other < chances.Length; other++)
        {
            var winsTie = tieBreaks[other] < tieBreak;
            if (chances[other] > chance || (chances[other] == chance && winsTie))
            {
                roadsAhead++;
            }

            if (chancesPerMetre[other] > perMetre || (chancesPerMetre[other] == perMetre && winsTie))
            {
                metresAhead += metres[other];
            }
        }

        return (roadsAhead, metresAhead);
    }

    private RoadMetrics Metrics(StepSums[] sums)
    {
        var cells = sums.Sum(step => step.Cells);
        var crashes = sums.Sum(step => step.CellsWithCrashes);
        var days = sums.Sum(step => step.DaysWithCrashes);
        double PerCell(Func<StepSums, double> sum) => sums.Sum(sum) / cells;

        return new RoadMetrics(
            Mae: PerCell(step => step.Error),
            Mape: crashes > 0 ? sums.Sum(step => step.RelativeError) / crashes : null,
            Rmse: Math.Sqrt(PerCell(step => step.SquaredError)),
            Mpiw: hasIntervals ? PerCell(step => step.Width) : null,
            Picp: hasIntervals ? PerCell(step => step.Covered) : null,
            ZeroRate: PerCell(step => step.Zeros),
            HitRate: days > 0 ? sums.Sum(step => step.Hits) / days : null,
            LogLoss: PerCell(step => step.LogLoss),
            Crps: PerCell(step => step.Crps)
        );
    }

    /// <summary>A <see cref="ChanceBand"/> that is still being counted.</summary>
    private struct BandSums
    {
        public long Cells;
        public double Expected;
        public int Observed;

        public void Add(long cells, double expected, int observed)
        {
            Cells += cells;
            Expected += expected;
            Observed += observed;
        }
    }

    /// <summary>The sums behind the metrics of one day ahead.</summary>
    private sealed class StepSums
    {
        public double Cells;
        public double CellsWithCrashes;
        public double DaysWithCrashes;
        public double Error;
        public double RelativeError;
        public double SquaredError;
        public double Width;
        public double Covered;
        public double Zeros;
        public double Hits;
        public double LogLoss;
        public double Crps;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(RoadForecast forecast, int cell, double observed, double chance)
        {
            var mean = forecast.Mean(cell);
            var error = Math.Abs(mean - observed);
            Cells++;
            Error += error;
            SquaredError += error * error;
            Zeros += observed == 0 && mean < 0.5 ? 1 : 0;
            if (observed > 0)
            {
                CellsWithCrashes++;
                RelativeError += error / observed;
            }

            var (lower, upper) = forecast.Interval(cell, chance);
            Width = Width + upper - lower;
            Covered += lower <= observed && observed <= upper ? 1 : 0;

            LogLoss += RoadScorer.LogLoss(chance, crashed: observed > 0);
            Crps += forecast.Crps(cell, observed, chance);
        }
    }
}
