using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>All of a zone's mean in the joint model but its level: the season, covariates and rare events.</summary>
internal sealed class ZoneEffects
{
    /// <summary>The paper has one harmonic: a sine and a cosine.</summary>
    private const int PaperTerms = 2;

    /// <summary>Six harmonics, which with the level can take any shape over the twelve months.</summary>
    private const int AutoTerms = ZonePanel.Season - 1;

    private readonly ScaledZone[] zones;
    private readonly SpectralLikelihood likelihood;
    private readonly Disruptions? disruptions;

    /// <summary>A row for each seasonal term, with its value in every month.</summary>
    private readonly Dense waves;

    public ZoneEffects(
        ZoneJob job,
        ScaledZone[] zones,
        SpectralLikelihood likelihood,
        JointPriors priors,
        Distances distances,
        int warmUp,
        RandomStream random
    )
    {
        this.zones = zones;
        this.likelihood = likelihood;
        var isAuto = job.Method == ZoneMethod.Auto;
        var allMonths = likelihood.Months + job.Horizon;

        Terms = new SeasonalTerm[isAuto ? AutoTerms : PaperTerms];
        waves = Dense.Of(Terms.Length, allMonths, (term, month) => ZonePanel.Wave(term, job.Panel.FirstMonth + month));
        var waveSpectra = SpectrumOfFittedMonths(Terms.Length, (term, month) => waves[term, month]);
        for (var term = 0; term < Terms.Length; term++)
        {
            Terms[term] = new SeasonalTerm(waveSpectra.Row(term).ToArray(), priors, distances, warmUp, random);
        }

        Dense[] covariateSpectra = [.. Enumerable.Range(0, job.Panel.Covariates.Length).Select(SpectrumOfCovariate)];
        Covariates = new CovariateEffects(job.Panel.Covariates, covariateSpectra, random);
        disruptions = isAuto ? new Disruptions(likelihood.Basis, random) : null;

        Disruption = new double[allMonths];
        Total = new Dense(zones.Length, allMonths);
    }

    public SeasonalTerm[] Terms { get; }

    public CovariateEffects Covariates { get; }

    public bool HasDisruptions => disruptions is not null;

    /// <summary>The effect of rare events in each fitted and forecast month.</summary>
    public double[] Disruption { get; }

    /// <summary>The effects' sum, with a row for each zone and a column for each fitted and forecast month.</summary>
    public Dense Total { get; }

    /// <summary>Draws each group of effects given the rest, and keeps the likelihood's residual up to date.</summary>
    /// <param name="learns">Draw the parameters of the seasonal terms' processes too.</param>
    public void Update(bool learns)
    {
        foreach (var term in Terms)
        {
            term.Update(likelihood, learns);
        }

        Covariates.Update(likelihood);
        disruptions?.Update(likelihood);
        disruptions?.Effect(Disruption);
        SetTotal();
    }

    private void SetTotal()
    {
        var seasonalCoefficients = Dense.Of(zones.Length, Terms.Length, (zone, term) => Terms[term].Coefficients[zone]);
        Total.SetProduct(seasonalCoefficients, waves);

        for (var zone = 0; zone < zones.Length; zone++)
        {
            var total = Total.Row(zone);
            Lanes.AddScaled(total, Disruption, 1);
            for (var covariate = 0; covariate < Covariates.Coefficients.Length; covariate++)
            {
                var values = zones[zone].Zone.Covariates[covariate].AsSpan(0, total.Length);
                Lanes.AddScaled(total, values, Covariates.Coefficients[covariate]);
            }
        }
    }

    private Dense SpectrumOfCovariate(int covariate) =>
        SpectrumOfFittedMonths(zones.Length, (zone, month) => zones[zone].Zone.Covariates[covariate][month]);

    private Dense SpectrumOfFittedMonths(int rows, Func<int, int, double> valueAt) =>
        likelihood.Spectrum(Dense.Of(rows, likelihood.Months, valueAt));
}
