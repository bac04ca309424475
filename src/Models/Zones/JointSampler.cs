using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The joint model of Hewett et al., section 3.2, and auto's extension of it. With the levels integrated out, each
/// sweep draws the variances by NUTS and then each group of effects; it ends with the levels and any hidden values.
/// </summary>
/// <remarks>
/// A zone's value is its level, plus its <see cref="ZoneEffects"/>, plus noise. The levels are random walks whose
/// steps have covariance diag W + K₃, and the first of them has a flat prior. The noise has covariance diag V, plus
/// another kernel under auto. The other priors are in <see cref="JointPriors"/>.
/// </remarks>
internal sealed class JointSampler : IZoneSampler
{
    /// <summary>Auto adds this share of the typical distance to each, so that zones at one spot can differ.</summary>
    private const double AutoNugget = 0.05;

    /// <summary>NUTS's first guess of the posterior sd of a log V, of which every month says something.</summary>
    private const double LogNoiseScale = 0.2;

    /// <summary>Its first guess for the other variance parameters, of which the data say less.</summary>
    private const double OtherLogScale = 0.6;

    private readonly ScaledZone[] zones;
    private readonly RandomStream random;
    private readonly int months;
    private readonly SpectralLikelihood likelihood;
    private readonly Variances variances;
    private readonly NoUTurnSampler varianceSampler;
    private readonly ZoneEffects effects;
    private readonly HiddenValues hidden;

    /// <summary>A row for each zone, and a column for each fitted month.</summary>
    private readonly Dense levels;

    /// <summary>The variance parameters, as <see cref="Variances"/> lays them out.</summary>
    private readonly double[] logs;

    /// <summary>The spectrum of the values less the effects.</summary>
    private Dense residual;
    private bool learns = true;

    public JointSampler(ZoneJob job, ScaledZone[] zones, int origin, int warmUp, RandomStream random)
    {
        this.zones = zones;
        this.random = random;
        months = origin + 1;

        var nugget = job.Method == ZoneMethod.Auto ? AutoNugget : 0;
        var distances = new Distances(Array.ConvertAll(zones, zone => zone.Zone), nugget);
        var priors = JointPriors.Of(job, zones, distances.Typical);
        likelihood = new SpectralLikelihood(zones.Length, months);
        variances = new Variances(priors, distances, likelihood);
        effects = new ZoneEffects(job, zones, likelihood, priors, distances, warmUp, random);
        hidden = new HiddenValues(zones, months, random);
        levels = new Dense(zones.Length, months);
        residual = likelihood.Spectrum(hidden.Values);

        logs = new double[variances.Priors.Length];
        var scales = new double[logs.Length];
        for (var i = 0; i < logs.Length; i++)
        {
            logs[i] = variances.Priors[i].DrawLogStart(guess: zones[i % zones.Length].TypicalNoise, random);
            scales[i] = i < zones.Length ? LogNoiseScale : OtherLogScale;
        }

        varianceSampler = new NoUTurnSampler(LogPosterior, scales, warmUp, random);
    }

    /// <summary>The variance parameters, and then those of each seasonal term's process.</summary>
    public double[] Fit
    {
        get => [.. logs, .. effects.Terms.SelectMany(term => term.Logs)];
        set
        {
            learns = false;
            value.AsSpan(0, logs.Length).CopyTo(logs);

            var seasonalLogs = value[logs.Length..];
            var logsPerTerm = seasonalLogs.Length / effects.Terms.Length;
            foreach (var (term, kept) in effects.Terms.Zip(seasonalLogs.Chunk(logsPerTerm)))
            {
                term.Logs = kept;
            }
        }
    }

    public void Advance(bool withPast)
    {
        if (learns)
        {
            varianceSampler.Step(logs);
        }

        // NUTS leaves the likelihood at the last point that it tried, which need not be the one that it chose.
        variances.Set(logs);
        likelihood.LogLikelihood(residual);
        effects.Update(learns);

        if (withPast || !hidden.IsComplete)
        {
            likelihood.SampleLevels(random, levels);
        }
        else
        {
            likelihood.SampleLastLevels(random, levels);
        }

        if (hidden.IsComplete)
        {
            residual.SetProduct(likelihood.Colourer, likelihood.White);
        }
        else
        {
            RedrawHiddenValues();
        }
    }

    public void Record(DrawsRecorder shared, DrawsRecorder[] byZone)
    {
        var kernels = RecordedKernels();
        shared.AddVector(ZoneDraws.LogSigma, Array.ConvertAll(kernels, kernel => kernel.LogSd));
        shared.AddVector(ZoneDraws.LogPhi, Array.ConvertAll(kernels, kernel => kernel.LogDecay));
        shared.AddVector(ZoneDraws.Beta, effects.Covariates.Coefficients);
        shared.Add(ZoneDraws.Divergent, varianceSampler.Diverged ? 1 : 0);

        var origin = months - 1;
        for (var zone = 0; zone < zones.Length; zone++)
        {
            var recorder = byZone[zone];
            recorder.Add(ZoneDraws.LogV, logs[zone]);
            recorder.Add(ZoneDraws.LogW, logs[zones.Length + zone]);
            recorder.AddVector(ZoneDraws.Theta, Array.ConvertAll(effects.Terms, term => term.Coefficients[zone]));
            recorder.Add(ZoneDraws.Level, levels[zone, origin] + effects.Disruption[origin]);
        }
    }

    public void RecordPast(DrawsRecorder shared, DrawsRecorder[] byZone)
    {
        var noise = DrawMonthlyNormals(likelihood.Colourer);
        var fitted = new double[months];
        for (var zone = 0; zone < zones.Length; zone++)
        {
            for (var month = 0; month < months; month++)
            {
                var value = levels[zone, month] + effects.Total[zone, month] + noise[zone, month];
                fitted[month] = zones[zone].Back(value, month);
            }

            byZone[zone].AddVector(ZoneDraws.Fitted, fitted);
        }

        if (effects.HasDisruptions)
        {
            shared.AddVector(ZoneDraws.Disruption, effects.Disruption.AsSpan(0, months));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Forecast(int horizon)
    {
        var paths = DrawFutureDriftAndNoise(horizon);
        for (var zone = 0; zone < zones.Length; zone++)
        {
            var lastLevel = levels[zone, months - 1];
            for (var step = 0; step < horizon; step++)
            {
                var month = months + step;
                var value = lastLevel + effects.Total[zone, month] + paths[zone, step];
                paths[zone, step] = zones[zone].Back(value, month);
            }
        }

        return paths;
    }

    private double LogPosterior(double[] position, double[] gradient) =>
        variances.LogPosterior(position, residual, gradient);

    /// <summary>In the order that <see cref="ZoneDraws.SharedDriftKernel"/> describes.</summary>
    private KernelLogs[] RecordedKernels()
    {
        var sine = effects.Terms[0].KernelLogs;
        var cosine = effects.Terms[1].KernelLogs;
        var sharedDrift = variances.SharedDriftLogs(logs);
        if (variances.HasSharedNoise)
        {
            return [sine, cosine, sharedDrift, variances.SharedNoiseLogs(logs)];
        }

        return [sine, cosine, sharedDrift];
    }

    /// <summary>Given the noise that zones share, each hidden value is independent of the others.</summary>
    private void RedrawHiddenValues()
    {
        var pastEffects = Dense.Of(zones.Length, months, (zone, month) => effects.Total[zone, month]);
        var offsets = pastEffects;
        if (variances.HasSharedNoise)
        {
            var noise = hidden.Values.Copy().Add(pastEffects, -1).Add(levels, -1);
            offsets = DrawSharedNoise(noise).Add(pastEffects);
        }

        hidden.Update(offsets, levels, variances, logs, learns);
        residual = likelihood.Spectrum(hidden.Values.Copy().Add(pastEffects, -1));

        // The update may have moved the log V of zones with gaps.
        variances.Set(logs);
    }

    /// <summary>
    /// Draws the part of the noise that zones share, given the whole of it: a prior draw, corrected by what it leaves
    /// unexplained.
    /// </summary>
    /// <param name="noise">Is overwritten.</param>
    private Dense DrawSharedNoise(Dense noise)
    {
        var sharedFactor = variances.SharedNoise.Copy();
        sharedFactor.Factorise();
        var shared = DrawMonthlyNormals(sharedFactor);

        var ownSds = Array.ConvertAll(logs[..zones.Length], logVariance => Math.Exp(logVariance / 2));
        var own = DrawMonthlyNormals(Dense.Diagonal(ownSds));
        var unexplained = noise.Add(shared, -1).Add(own, -1);

        // The gain is the shared covariance times the whole noise's precision, which is Whitenerᵀ · Whitener.
        var transposedWhitener = sharedFactor.SetTransposed(likelihood.Whitener);
        var precision = new Dense(zones.Length, zones.Length);
        precision.SetSymmetricProduct(transposedWhitener, transposedWhitener);
        var gain = new Dense(zones.Length, zones.Length).SetProduct(variances.SharedNoise, precision);

        var correction = new Dense(zones.Length, months).SetProduct(gain, unexplained);
        return shared.Add(correction);
    }

    /// <summary>An independent column for each fitted month, with covariance factor · factorᵀ.</summary>
    private Dense DrawMonthlyNormals(Dense factor)
    {
        var standard = new Dense(zones.Length, months);
        random.FillNormal(standard.Data);
        return new Dense(zones.Length, months).SetProduct(factor, standard);
    }

    /// <summary>Drawn for the likelihood's components, which drift independently and have unit noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense DrawFutureDriftAndNoise(int horizon)
    {
        var components = new Dense(zones.Length, horizon);
        for (var component = 0; component < zones.Length; component++)
        {
            var stepSd = Math.Sqrt(likelihood.Drifts[component]);
            var walk = 0.0;
            for (var step = 0; step < horizon; step++)
            {
                walk += stepSd * random.StandardNormal();
                components[component, step] = walk + random.StandardNormal();
            }
        }

        return new Dense(zones.Length, horizon).SetProduct(likelihood.Colourer, components);
    }
}
