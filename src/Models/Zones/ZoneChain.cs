using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>Runs one chain of a job: the fit, its forecasts, and the forecasts from each later origin with that fit kept.</summary>
internal sealed class ZoneChain
{
    public const int WarmUp = 400;

    /// <summary>The past is only drawn in charts, and a backtest only averaged, so they need fewer draws.</summary>
    private const int PastDraws = 100, RolledDraws = 250, RolledWarmUp = 50;

    private readonly ZoneJob job;
    private readonly RandomStream random;
    private readonly ScaledZone[] modelled;
    private readonly Zone[] others;
    private readonly UnmodelledZones outsiders;
    private readonly DrawsRecorder shared = new("");
    private readonly DrawsRecorder[] recorders;

    private ZoneChain(ZoneJob job, int chain)
    {
        (this.job, random) = (job, new RandomStream(job.Seed, job.Panel.Zones[0].Name, chain));
        modelled = [.. job.Panel.Zones.Where(zone => UnmodelledZones.IsModelled(zone, job)).Select(zone => new ScaledZone(zone, job))];
        others = Array.FindAll(job.Panel.Zones, zone => !UnmodelledZones.IsModelled(zone, job));
        outsiders = new UnmodelledZones(job, [.. modelled.Select(zone => zone.Zone)], others, random);
        recorders = [.. modelled.Select(zone => zone.Zone).Concat(others).Select(zone => new DrawsRecorder(zone.Name))];
    }

    /// <summary>The shared series, then one for each zone.</summary>
    public static Draws[] Run(ZoneJob job, int chain, int draws) => new ZoneChain(job, chain).Run(draws);

    private Draws[] Run(int draws)
    {
        var (sampler, fits, inModel) = (Sampler(job.Origins[0]), new List<double[]>(), recorders[..modelled.Length]);
        for (var draw = -WarmUp; draw < draws; draw++)
        {
            var withPast = draw >= 0 && draw % Math.Max(2, draws / PastDraws) == 0;
            sampler?.Advance(withPast);
            if (draw >= 0)
            {
                sampler?.Record(shared, inModel);
                RecordForecast(sampler, 0);
                fits.Add(job.Origins.Length > 1 ? sampler?.Fit ?? [] : []);
            }

            if (withPast)
            {
                sampler?.RecordPast(shared, inModel);
            }
        }

        var rolled = Math.Min(RolledDraws, draws - 1);
        for (var origin = 1; origin < job.Origins.Length; origin++)
        {
            sampler = Sampler(job.Origins[origin]);
            for (var draw = -RolledWarmUp; draw < rolled; draw++)
            {
                // Two sweeps let the states catch up with each change of the parameters.
                sampler?.Fit = fits[Math.Max(0, draw) * draws / rolled];
                sampler?.Advance(withPast: false);
                sampler?.Advance(withPast: false);
                if (draw >= 0)
                {
                    RecordForecast(sampler, origin);
                }
            }
        }

        return [shared.Build(), .. recorders.Select(recorder => recorder.Build())];
    }

    private IZoneSampler? Sampler(int origin) => modelled.Length == 0 ? null
        : job.Method == ZoneMethod.Single ? new SingleSampler(job, modelled.Single(), origin, WarmUp, random)
        : new JointSampler(job, modelled, origin, WarmUp, random);

    /// <summary>The total is over the zones that have data, so that it can be set beside their past.</summary>
    private void RecordForecast(IZoneSampler? sampler, int origin)
    {
        var (name, total) = (ZoneDraws.Forecast(origin), new double[job.Horizon]);
        var paths = sampler?.Forecast(job.Horizon) ?? new Algebra.Dense(0, job.Horizon);
        for (var j = 0; j < recorders.Length; j++)
        {
            var path = j < modelled.Length ? paths.Row(j) : outsiders.Forecast(j - modelled.Length, job.Origins[origin], paths);
            recorders[j].AddVector(name, path);
            Algebra.Lanes.AddScaled(total, path, j < modelled.Length || outsiders.HasData(j - modelled.Length) ? 1 : 0);
        }

        shared.AddVector(name, total);
    }
}
