using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// Runs one chain of a job: the fit, its forecasts, and the forecasts from each later origin with that fit kept.
/// </summary>
internal sealed class ZoneChain
{
    /// <summary>The sweeps in which the samplers adapt, none of which is recorded.</summary>
    public const int WarmUp = 400;

    /// <summary>The past is only drawn in charts, so about this many draws of it are enough.</summary>
    private const int PastDraws = 100;

    /// <summary>A backtest's forecasts are only averaged, so each origin has at most this many draws.</summary>
    public const int RolledDraws = 250;

    /// <summary>At a later origin the variances are given and nothing adapts, so the warm-up is short.</summary>
    private const int RolledWarmUp = 50;

    private readonly ZoneJob job;
    private readonly RandomStream random;
    private readonly ScaledZone[] modelled;
    private readonly UnmodelledZones unmodelled;
    private readonly DrawsRecorder shared = new("");
    private readonly DrawsRecorder[] modelledRecorders;
    private readonly DrawsRecorder[] unmodelledRecorders;

    private ZoneChain(ZoneJob job, int chain)
    {
        this.job = job;
        random = new RandomStream(job.Seed, job.Panel.Zones[0].Name, chain);
        modelled = ScaledZone.OfModelled(job);

        var inModel = Array.ConvertAll(modelled, scaled => scaled.Zone);
        var others = Array.FindAll(job.Panel.Zones, zone => !UnmodelledZones.IsModelled(zone, job));
        unmodelled = new UnmodelledZones(job, inModel, others, random);
        modelledRecorders = Array.ConvertAll(inModel, zone => new DrawsRecorder(zone.Name));
        unmodelledRecorders = Array.ConvertAll(others, zone => new DrawsRecorder(zone.Name));
    }

    /// <summary>The shared series, then one for each zone.</summary>
    public static Draws[] Run(ZoneJob job, int chain, int draws)
    {
        var run = new ZoneChain(job, chain);
        var fits = run.Fit(draws);
        for (var originIndex = 1; originIndex < job.Origins.Length; originIndex++)
        {
            run.RollTo(originIndex, fits, draws);
        }

        DrawsRecorder[] recorders = [run.shared, .. run.modelledRecorders, .. run.unmodelledRecorders];
        return Array.ConvertAll(recorders, recorder => recorder.Build());
    }

    /// <summary>Samples at the first origin. Returns each draw's static parameters, if a backtest needs them.</summary>
    private List<double[]> Fit(int draws)
    {
        var sampler = NewSampler(job.Origins[0]);
        for (var sweep = 0; sweep < WarmUp; sweep++)
        {
            sampler?.Advance(withPast: false);
        }

        var pastSpacing = Math.Max(2, draws / PastDraws);
        List<double[]> fits = [];
        for (var draw = 0; draw < draws; draw++)
        {
            var withPast = draw % pastSpacing == 0;
            sampler?.Advance(withPast);
            sampler?.Record(shared, modelledRecorders);
            RecordForecast(sampler, originIndex: 0);
            if (withPast)
            {
                sampler?.RecordPast(shared, modelledRecorders);
            }

            if (sampler is not null && job.Origins.Length > 1)
            {
                fits.Add(sampler.Fit);
            }
        }

        return fits;
    }

    /// <summary>Forecasts from a later origin, with evenly spaced draws of the first one's static parameters.</summary>
    private void RollTo(int originIndex, List<double[]> fits, int draws)
    {
        var sampler = NewSampler(job.Origins[originIndex]);
        var rolledDraws = Math.Min(RolledDraws, draws - 1);
        for (var draw = -RolledWarmUp; draw < rolledDraws; draw++)
        {
            if (sampler is not null)
            {
                sampler.Fit = fits[Math.Max(0, draw) * draws / rolledDraws];

                // Two sweeps let the states catch up with each change of the parameters.
                sampler.Advance(withPast: false);
                sampler.Advance(withPast: false);
            }

            if (draw >= 0)
            {
                RecordForecast(sampler, originIndex);
            }
        }
    }

    /// <summary>Null if the model can fit none of the zones.</summary>
    private IZoneSampler? NewSampler(int origin)
    {
        if (modelled.Length == 0)
        {
            return null;
        }

        if (job.Method == ZoneMethod.Single)
        {
            return new SingleSampler(job, modelled.Single(), origin, WarmUp, random);
        }

        return new JointSampler(job, modelled, origin, WarmUp, random);
    }

    /// <summary>The total is over the zones that have data, so that it can be set beside their past.</summary>
    private void RecordForecast(IZoneSampler? sampler, int originIndex)
    {
        var name = ZoneDraws.Forecast(originIndex);
        var total = new double[job.Horizon];

        var paths = sampler?.Forecast(job.Horizon) ?? new Dense(0, job.Horizon);
        for (var zone = 0; zone < modelledRecorders.Length; zone++)
        {
            modelledRecorders[zone].AddVector(name, paths.Row(zone));
            Lanes.AddScaled(total, paths.Row(zone), 1);
        }

        for (var zone = 0; zone < unmodelledRecorders.Length; zone++)
        {
            var path = unmodelled.Forecast(zone, job.Origins[originIndex], paths);
            unmodelledRecorders[zone].AddVector(name, path);
            if (unmodelled.HasData(zone))
            {
                Lanes.AddScaled(total, path, 1);
            }
        }

        shared.AddVector(name, total);
    }
}
