using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>
/// Steps a to c of Mai et al., which draw β, Σ and α₀ from their conditionals under <see cref="FlowPriors"/>.
/// </summary>
internal sealed class GibbsSteps(VarmaData data, RandomStream random)
{
    private readonly VarmaState state = data.State;
    private readonly int width = data.State.Width;
    private readonly StartAndGapsStep startAndGaps = new(data, random);
    private readonly double[] work = new double[data.Values.Length];

    /// <summary>Draws β, by regressing the white errors at β = 0 on what each detector's β takes off them.</summary>
    public void DrawMean()
    {
        Array.Clear(state.Mean);
        var errors = data.Errors();
        data.Whiten(errors);

        var responses = ResponsesToMeans();
        var precision = new Dense(width, width).SetSymmetricProduct(responses, responses);
        precision.Add(Identity(), 1 / (FlowPriors.MeanSd * FlowPriors.MeanSd));

        responses.Apply(errors, state.Mean);
        random.NormalFromPrecision(precision, state.Mean);
    }

    /// <summary>
    /// Draws Σ from its inverse Wishart. That is L W⁻¹ Lᵀ, where L is the factor of its scale, and W is Wishart
    /// with the identity as its scale.
    /// </summary>
    public void DrawNoise()
    {
        var errorsByTime = new Dense(data.Times, width);
        data.Errors().CopyTo(errorsByTime.Data, 0);
        var errorsByDetector = new Dense(width, data.Times).SetTransposed(errorsByTime);

        var scaleFactor = new Dense(width, width).SetSymmetricProduct(errorsByDetector, errorsByDetector);
        scaleFactor.Add(Identity()).Factorise();

        var inverseWishart = DrawWishartFactor(freedom: width + FlowPriors.ExtraFreedom + data.Times).Inverse();
        var product = new Dense(width, width).SetProduct(scaleFactor, inverseWishart);
        state.NoiseFactor.SetSymmetricProduct(product, scaleFactor).Factorise();
    }

    /// <summary>Draws α₀ and the missing values together.</summary>
    public void DrawStartAndGaps() => startAndGaps.Draw();

    /// <summary>A row for each detector: Θ⁻¹Φ of a series that is 1 for it at every time, whitened.</summary>
    private Dense ResponsesToMeans()
    {
        var phi = state.Phi();
        var theta = state.Theta();
        var responses = new Dense(width, work.Length);
        for (var detector = 0; detector < width; detector++)
        {
            Array.Clear(work);
            for (var at = detector; at < work.Length; at += width)
            {
                work[at] = 1;
            }

            var response = responses.Row(detector);
            phi.Apply(work).CopyTo(response);
            theta.Solve(response);
            data.Whiten(response);
        }

        return responses;
    }

    /// <summary>The Cholesky factor of a Wishart with the identity as its scale, by Bartlett's decomposition.</summary>
    private Dense DrawWishartFactor(int freedom)
    {
        var factor = new Dense(width, width);
        for (var i = 0; i < width; i++)
        {
            for (var j = 0; j < i; j++)
            {
                factor[i, j] = random.StandardNormal();
            }

            var chiSquared = random.GammaFromShapeAndRate(shape: (freedom - i) / 2.0, rate: 0.5);
            factor[i, i] = Math.Sqrt(chiSquared);
        }

        return factor;
    }

    private Dense Identity() => Dense.Of(width, width, (i, j) => i == j ? 1 : 0);
}
