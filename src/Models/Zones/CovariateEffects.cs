using System.Numerics.Tensors;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// A coefficient for each covariate, the same in every zone. Its prior is normal, with mean zero and the covariate's
/// <see cref="ZoneCovariate.PriorSd"/>.
/// </summary>
/// <param name="spectra">Of each covariate, in standard deviations, by zone.</param>
internal sealed class CovariateEffects(ZoneCovariate[] covariates, Dense[] spectra, RandomStream random)
{
    public double[] Coefficients { get; } = new double[spectra.Length];

    /// <summary>Draws them jointly, and takes their change out of the likelihood's whitened residual.</summary>
    public void Update(SpectralLikelihood likelihood)
    {
        var regressors = Array.ConvertAll(spectra, likelihood.Whiten);
        var change = DrawChange(likelihood, regressors);
        for (var i = 0; i < regressors.Length; i++)
        {
            Coefficients[i] += change[i];
            likelihood.White.Add(regressors[i], -change[i]);
        }
    }

    /// <summary>
    /// A weighted regression of the residual. That lacks the present effects already, so what is drawn is their
    /// change, whose prior mean is minus the present coefficient.
    /// </summary>
    private double[] DrawChange(SpectralLikelihood likelihood, Dense[] regressors)
    {
        var precision = new Dense(regressors.Length, regressors.Length);
        var change = new double[regressors.Length];
        var weighted = new double[likelihood.White.Data.Length];
        for (var i = 0; i < regressors.Length; i++)
        {
            TensorPrimitives.Multiply(regressors[i].Data, likelihood.Weights.Data, destination: weighted);
            for (var j = 0; j <= i; j++)
            {
                precision[i, j] = Lanes.Dot(weighted, regressors[j].Data);
            }

            var priorPrecision = Math.Pow(covariates[i].PriorSd, -2);
            precision[i, i] += priorPrecision;
            change[i] = Lanes.Dot(weighted, likelihood.White.Data) - priorPrecision * Coefficients[i];
        }

        random.NormalFromPrecision(precision, change);
        return change;
    }
}
