using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The joint model of Hewett et al., section 3.2, and auto's extension of it. With the levels integrated out, each sweep draws the
/// variances by NUTS and then each group of effects; it ends with the levels and any hidden values.
/// </summary>
internal sealed class JointSampler : IZoneSampler
{
    private readonly ScaledZone[] zones;
    private readonly RandomStream random;
    private readonly int months;
    private readonly SpectralLikelihood likelihood;
    private readonly Variances variances;
    private readonly NoUTurnSampler varianceSampler;
    private readonly SeasonalTerm[] terms;
    private readonly CovariateEffects covariates;
    private readonly Disruptions? disruptions;
    private readonly HiddenValues hidden;
    private readonly Dense waves, levels, effects;
    private readonly double[] logs, disrupted;
    private Dense residual;
    private bool learns = true;

    public JointSampler(ZoneJob job, ScaledZone[] zones, int origin, int warmUp, RandomStream random)
    {
        (this.zones, this.random, months) = (zones, random, origin + 1);
        var (isAuto, span) = (job.Method == ZoneMethod.Auto, months + job.Horizon);
        var distances = new Distances([.. zones.Select(zone => zone.Zone)], nugget: isAuto ? 0.05 : 0);
        var priors = JointPriors.Of(job, zones, distances.Typical);
        likelihood = new SpectralLikelihood(zones.Length, months);
        variances = new Variances(priors, distances, likelihood);
        hidden = new HiddenValues(zones, months, random);

        waves = Dense.Of(isAuto ? ZonePanel.Season - 1 : 2, span, (term, t) => ZonePanel.Wave(term, job.Panel.FirstMonth + t));
        var waveSpectra = likelihood.Spectrum(Dense.Of(waves.Rows, months, (term, t) => waves[term, t]));
        terms = [.. Enumerable.Range(0, waves.Rows).Select(term => new SeasonalTerm(waveSpectra.Row(term).ToArray(), priors, distances, warmUp, random))];
        covariates = new CovariateEffects(job.Panel.Covariates, [.. job.Panel.Covariates.Select((_, c) => likelihood.Spectrum(Dense.Of(zones.Length, months, (j, t) => zones[j].Zone.Covariates[c][t])))], random);
        disruptions = isAuto ? new Disruptions(likelihood.Basis, random) : null;
        (levels, effects, disrupted, residual) = (new Dense(zones.Length, months), new Dense(zones.Length, span), new double[span], likelihood.Spectrum(hidden.Values));

        logs = [.. variances.Priors.Select((prior, i) => Math.Log(prior.Median ?? zones[i % zones.Length].TypicalNoise) + random.StandardNormal() / 2)];
        varianceSampler = new NoUTurnSampler((position, gradient) => variances.LogPosterior(position, residual, gradient), [.. logs.Select((_, i) => i < zones.Length ? 0.2 : 0.6)], warmUp, random);
    }

    public double[] Fit
    {
        get => [.. logs, .. terms.SelectMany(term => term.Logs)];
        set
        {
            learns = false;
            value.AsSpan(0, logs.Length).CopyTo(logs);
            foreach (var (term, kept) in terms.Zip(value[logs.Length..].Chunk((value.Length - logs.Length) / terms.Length)))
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

        variances.Set(logs);
        likelihood.LogLikelihood(residual);
        foreach (var term in terms)
        {
            term.Update(likelihood, learns);
        }

        covariates.Update(likelihood);
        disruptions?.Update(likelihood);
        SetEffects();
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
            return;
        }

        var past = Dense.Of(zones.Length, months, (j, t) => effects[j, t]);
        hidden.Update(variances.HasSharedNoise ? SharedNoise(hidden.Values.Copy().Add(past, -1).Add(levels, -1)).Add(past) : past, levels, variances, logs, learns);
        residual = likelihood.Spectrum(hidden.Values.Copy().Add(past, -1));
        variances.Set(logs);
    }

    public void Record(DrawsRecorder shared, DrawsRecorder[] zones)
    {
        double[][] processes = [terms[0].Logs, terms[1].Logs, logs[(2 * zones.Length)..], .. variances.HasSharedNoise ? [logs[^2..]] : Array.Empty<double[]>()];
        shared.AddVector(ZoneDraws.LogSigma, Array.ConvertAll(processes, process => process[0]));
        shared.AddVector(ZoneDraws.LogPhi, Array.ConvertAll(processes, process => process[1]));
        shared.AddVector(ZoneDraws.Beta, covariates.Coefficients);
        shared.Add(ZoneDraws.Divergent, varianceSampler.Diverged ? 1 : 0);
        for (var j = 0; j < zones.Length; j++)
        {
            zones[j].Add(ZoneDraws.LogV, logs[j]);
            zones[j].Add(ZoneDraws.LogW, logs[zones.Length + j]);
            zones[j].AddVector(ZoneDraws.Theta, Array.ConvertAll(terms, term => term.Coefficients[j]));
            zones[j].Add(ZoneDraws.Level, levels[j, months - 1] + disrupted[months - 1]);
        }
    }

    public void RecordPast(DrawsRecorder shared, DrawsRecorder[] zones)
    {
        var noise = Normals(likelihood.Colourer, months);
        for (var j = 0; j < zones.Length; j++)
        {
            zones[j].AddVector(ZoneDraws.Fitted, [.. Enumerable.Range(0, months).Select(t => this.zones[j].Back(levels[j, t] + effects[j, t] + noise[j, t], t))]);
        }

        shared.AddVector(ZoneDraws.Disruption, disruptions is null ? [] : disrupted.AsSpan(0, months));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Forecast(int horizon)
    {
        var components = new Dense(zones.Length, horizon);
        for (var m = 0; m < zones.Length; m++)
        {
            for (var (step, walk, sd) = (0, 0.0, Math.Sqrt(likelihood.Drifts[m])); step < horizon; step++)
            {
                components[m, step] = (walk += sd * random.StandardNormal()) + random.StandardNormal();
            }
        }

        var paths = new Dense(zones.Length, horizon).SetProduct(likelihood.Colourer, components);
        for (var j = 0; j < zones.Length; j++)
        {
            for (var step = 0; step < horizon; step++)
            {
                paths[j, step] = zones[j].Back(levels[j, months - 1] + effects[j, months + step] + paths[j, step], months + step);
            }
        }

        return paths;
    }

    private void SetEffects()
    {
        effects.SetProduct(Dense.Of(zones.Length, terms.Length, (j, term) => terms[term].Coefficients[j]), waves);
        disruptions?.Effect(disrupted);
        for (var j = 0; j < zones.Length; j++)
        {
            Lanes.AddScaled(effects.Row(j), disrupted, 1);
            for (var c = 0; c < covariates.Coefficients.Length; c++)
            {
                Lanes.AddScaled(effects.Row(j), zones[j].Zone.Covariates[c].AsSpan(0, disrupted.Length), covariates.Coefficients[c]);
            }
        }
    }

    /// <summary>Draws the part of the noise that zones share, given the whole of it: a prior draw, corrected by what it leaves unexplained.</summary>
    private Dense SharedNoise(Dense noise)
    {
        var factor = variances.SharedNoise.Copy();
        factor.Factorise();
        var shared = Normals(factor, months);
        noise.Add(shared, -1).Add(Normals(Dense.Diagonal(Array.ConvertAll(logs[..zones.Length], log => Math.Exp(log / 2))), months), -1);
        var transposed = factor.SetTransposed(likelihood.Whitener);
        var gain = factor.Copy().SetProduct(variances.SharedNoise, factor.Copy().SetSymmetricProduct(transposed, transposed));
        return shared.Add(noise.Copy().SetProduct(gain, noise));
    }

    /// <summary>Columns that are independent, each with covariance factor · factorᵀ.</summary>
    private Dense Normals(Dense factor, int columns)
    {
        var standard = new Dense(zones.Length, columns);
        random.FillNormal(standard.Data);
        return standard.Copy().SetProduct(factor, standard);
    }
}
