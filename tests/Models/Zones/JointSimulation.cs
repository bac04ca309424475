using RoadRisk.Models;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Tests.Models.Algebra;
using static RoadRisk.Tests.Models.Zones.Simulation;

namespace RoadRisk.Tests.Models.Zones;

/// <summary>
/// Draws the joint model's parameters from their priors, and its data from the model. Auto's data are counts so coarse
/// that their rounding matters, on a scale fixed in advance. The paper's are the normal values themselves.
/// </summary>
internal sealed class JointSimulation
{
    private const int ZoneCount = 3;

    /// <summary>The sampler's prior for it is flat, so any value will do.</summary>
    private const double FirstLevel = 6;
    private const double CovariatePriorSd = 0.15;

    /// <summary>What auto's counts are measured against.</summary>
    private const double CountUnit = 3;

    /// <summary>The paper's model has no shared noise, and a log sd this low is as good as none.</summary>
    private const double NegligibleLogSd = -50;

    // What a job cannot set of auto's model, stated again here so that the test does not take it from the sampler.
    private const double AutoNugget = 0.05;
    private const int AutoTerms = 11;
    private const int PaperTerms = 2;
    private static readonly Prior SharedNoiseSd = Prior.LogNormal(median: 0.03, logSd: 1);
    private static readonly Prior RegionalSeasonSd = Prior.LogNormal(median: 0.03, logSd: 1.25);

    private static readonly Place[] Places = [new(Lon: 0, Lat: 50), new(Lon: 0.05, Lat: 50), new(Lon: 0.1, Lat: 50.1)];

    private readonly bool isAuto;
    private readonly RandomStream random;
    private readonly Distances distances;
    private readonly Dense covariate = Matrices.Random(ZoneCount, Months + 1);

    // The true parameters.
    private readonly double[] logNoises;
    private readonly double[] logDrifts;
    private readonly KernelLogs sharedDrift;
    private readonly KernelLogs sharedNoise;
    private readonly Term[] terms;
    private readonly RareEvent[] events;
    private readonly double beta;

    public JointSimulation(bool isAuto, RandomStream random)
    {
        this.isAuto = isAuto;
        this.random = random;
        var placed = Array.ConvertAll(Places, place => new Zone("", place, Values: [], Exposure: null, Covariates: []));
        distances = new Distances(placed, nugget: isAuto ? AutoNugget : 0);

        logNoises = Array.ConvertAll(Places, _ => DrawLog(Noise, random));
        logDrifts = Array.ConvertAll(Places, _ => DrawLog(Drift, random));
        sharedDrift = new KernelLogs(DrawLog(SharedDriftSd, random), DrawLog(Decay, random));
        sharedNoise = new KernelLogs(isAuto ? DrawLog(SharedNoiseSd, random) : NegligibleLogSd, DrawLog(Decay, random));
        terms = [.. Enumerable.Range(0, isAuto ? AutoTerms : PaperTerms).Select(_ => DrawTerm())];
        events = isAuto ? DrawEvents() : [];
        beta = CovariatePriorSd * random.StandardNormal();
    }

    public Simulation Run(bool withGaps)
    {
        var values = DrawValues(withGaps);

        Zone ZoneAt(Place place, int zone) =>
            new($"{zone}", place, values[zone], Exposure: null, Covariates: [covariate.Row(zone).ToArray()]);

        Zone[] zones = [.. Places.Select(ZoneAt)];
        var method = isAuto ? ZoneMethod.Auto : ZoneMethod.Paper;
        var scale = isAuto ? ZoneScale.Root : ZoneScale.Raw;
        var job = Job(method, scale, zones, [new ZoneCovariate("x", CovariatePriorSd)]);
        var scaled = Array.ConvertAll(zones, zone => new ScaledZone(zone, job, mean: isAuto ? CountUnit : null));

        Truth[] truths =
        [
            new("1", "log_V", logNoises[1]),
            new("0", "log_W", logDrifts[0]),
            new("1", "theta[1]", terms[0].Coefficients[1]),
            new("2", "theta[2]", terms[1].Coefficients[2]),
            new(Shared, "log_sigma[1]", terms[0].LogSd),
            new(Shared, "log_sigma[3]", sharedDrift.LogSd),
            new(Shared, "log_phi[3]", sharedDrift.LogDecay),
            new(Shared, "beta[1]", beta),
            new("2", NextValue, values[2][Months] ?? 0),
        ];
        return new Simulation(new JointSampler(job, scaled, Origin, WarmUp, random), zones, truths);
    }

    /// <summary>One month is missing everywhere, one zone opens a year late, and one has scattered gaps.</summary>
    private static bool IsGap(int zone, int month)
    {
        var isBeforeOpening = zone == 1 && month < 12;
        var isScattered = zone == 2 && month % 5 == 3;
        return month <= Origin && (month == 7 || isBeforeOpening || isScattered);
    }

    private Term DrawTerm()
    {
        var logSd = DrawLog(SeasonalSd, random);
        var regional = isAuto ? Math.Exp(DrawLog(RegionalSeasonSd, random)) * random.StandardNormal() : 0;
        var departures = DrawProcess(new KernelLogs(logSd, DrawLog(Decay, random)));
        return new Term(logSd, Array.ConvertAll(departures, departure => departure + regional + SeasonalMean));
    }

    private RareEvent[] DrawEvents()
    {
        List<RareEvent> drawn = [];
        for (var slot = 0; slot < Disruptions.Slots; slot++)
        {
            if (random.Uniform() < Disruptions.SlotShare(Months))
            {
                var start = (int)(random.Uniform() * Months);
                var kind = (int)(random.Uniform() * Disruptions.Persistence.Length);
                var size = Disruptions.SizeSd * random.StandardNormal();
                drawn.Add(new RareEvent(start, Disruptions.Persistence[kind], size));
            }
        }

        return [.. drawn];
    }

    /// <summary>A value for each zone, from a Gaussian process with mean zero.</summary>
    private double[] DrawProcess(KernelLogs kernel)
    {
        var factor = distances.Kernel(kernel, distances.NewMatrix());
        factor.Factorise();
        return random.NormalFromFactor(factor);
    }

    private double?[][] DrawValues(bool withGaps)
    {
        var levels = Array.ConvertAll(Places, _ => FirstLevel);
        var values = Array.ConvertAll(Places, _ => new double?[Months + 1]);
        for (var month = 0; month <= Months; month++)
        {
            var sharedSteps = DrawProcess(sharedDrift);
            var sharedShocks = DrawProcess(sharedNoise);
            for (var zone = 0; zone < ZoneCount; zone++)
            {
                levels[zone] += sharedSteps[zone] + Math.Exp(logDrifts[zone] / 2) * random.StandardNormal();
                var ownShock = Math.Exp(logNoises[zone] / 2) * random.StandardNormal();
                var value = levels[zone] + sharedShocks[zone] + ownShock + Effects(zone, month);
                values[zone][month] = withGaps && IsGap(zone, month) ? null : Observed(value);
            }
        }

        return values;
    }

    private double Effects(int zone, int month)
    {
        var season = terms.Select((term, index) => term.Coefficients[zone] * ZonePanel.Wave(index, month)).Sum();
        var disruption = events.Sum(rareEvent => rareEvent.EffectIn(month));
        return beta * covariate[zone, month] + season + disruption;
    }

    private double Observed(double value) => isAuto ? Math.Round(CountUnit * value * value / 4) : value;

    /// <summary>A sine or cosine, with the log σ of its process and its coefficient in each zone.</summary>
    private sealed record Term(double LogSd, double[] Coefficients);

    private sealed record RareEvent(int Start, double Persistence, double Size)
    {
        public double EffectIn(int month) => month < Start ? 0 : Size * Math.Pow(Persistence, month - Start);
    }
}
