using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>A coefficient for each covariate, the same in every zone.</summary>
/// <param name="spectra">Of each covariate, in standard deviations, by zone.</param>
internal sealed class CovariateEffects(ZoneCovariate[] covariates, Dense[] spectra, RandomStream random)
{
    public double[] Coefficients { get; } = new double[spectra.Length];

    /// <summary>Draws them jointly, and takes their change out of the likelihood's whitened residual.</summary>
    public void Update(SpectralLikelihood likelihood)
    {
        var white = Array.ConvertAll(spectra, spectrum => spectrum.Copy().SetProduct(likelihood.Whitener, spectrum));
        var (precision, change, weighted) = (new Dense(white.Length, white.Length), new double[white.Length], new double[likelihood.White.Data.Length]);
        for (var i = 0; i < white.Length; i++)
        {
            var prior = Math.Pow(covariates[i].PriorSd, -2);
            Lanes.Multiply(weighted, white[i].Data, likelihood.Weights.Data);
            change[i] = Lanes.Dot(weighted, likelihood.White.Data) - prior * Coefficients[i];
            for (var j = 0; j <= i; j++)
            {
                precision[i, j] = Lanes.Dot(weighted, white[j].Data) + (i == j ? prior : 0);
            }
        }

        random.NormalFromPrecision(precision, change);
        for (var i = 0; i < white.Length; i++)
        {
            Coefficients[i] += change[i];
            likelihood.White.Add(white[i], -change[i]);
        }
    }
}
