using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// One sine or cosine, whose coefficients across the zones are a Gaussian process. The process's σ and φ are drawn
/// with the coefficients integrated out, and the coefficients then exactly, so the two never hold each other back.
/// </summary>
internal sealed class SeasonalTerm
{
    /// <summary>The Metropolis steps that <see cref="Logs"/> take in each sweep.</summary>
    private const int StepsPerDraw = 4;

    /// <summary>Keeps the estimate finite where the data say nothing of the wave.</summary>
    private const double LeastPrecision = 1e-8;

    // The proposal's first guesses of the posterior sd of each logarithm. It adapts during the warm-up.
    private const double LogSdScale = 0.5;
    private const double LogDecayScale = 0.8;
    private const double LogRegionalSdScale = 0.8;

    // Where each parameter is in Logs.
    private const int SdIndex = 0;
    private const int DecayIndex = 1;
    private const int RegionalSdIndex = 2;

    private readonly int zones;
    private readonly double[] spectrum;
    private readonly double priorMean;
    private readonly Distances distances;
    private readonly RandomStream random;
    private readonly Prior[] hyperpriors;
    private readonly AdaptiveMetropolis sampler;

    /// <summary>What the data alone say of the coefficients, less their prior mean.</summary>
    private readonly double[] estimate;

    /// <summary>The covariance of that estimate, which is errorRoot · errorRootᵀ.</summary>
    private readonly Dense error;
    private readonly Dense errorRoot;

    // Scratch space.
    private readonly Dense kernel;
    private readonly Dense factor;
    private readonly double[] work;
    private readonly double[] weightedWave;

    /// <param name="spectrum">Of the wave.</param>
    public SeasonalTerm(double[] spectrum, JointPriors priors, Distances distances, int warmUp, RandomStream random)
    {
        this.spectrum = spectrum;
        this.distances = distances;
        this.random = random;
        zones = priors.Noise.Length;
        priorMean = priors.SeasonalMean;

        hyperpriors = [priors.SeasonalSd, priors.Decay];
        double[] scales = [LogSdScale, LogDecayScale];
        if (priors.RegionalSeasonSd is { } regionalSd)
        {
            hyperpriors = [.. hyperpriors, regionalSd];
            scales = [.. scales, LogRegionalSdScale];
        }

        sampler = new AdaptiveMetropolis(scales, warmUp, random);

        Coefficients = new double[zones];
        estimate = new double[zones];
        error = distances.NewMatrix();
        errorRoot = distances.NewMatrix();
        kernel = distances.NewMatrix();
        factor = distances.NewMatrix();
        work = new double[zones];
        weightedWave = new double[spectrum.Length];
    }

    public double[] Coefficients { get; }

    /// <summary>
    /// The logarithms of σ, φ and, if there is one, the standard deviation of the part that all zones share. Empty
    /// until they are set or first drawn.
    /// </summary>
    public double[] Logs { get; set; } = [];

    public KernelLogs KernelLogs => KernelLogsIn(Logs);

    /// <summary>Draws the coefficients, and takes their change out of the likelihood's whitened residual.</summary>
    /// <param name="learns">Draw <see cref="Logs"/> too.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(SpectralLikelihood likelihood, bool learns)
    {
        EstimateFromData(likelihood);
        if (learns)
        {
            DrawLogs();
        }

        var departures = DrawDepartures();
        Span<double> change = stackalloc double[zones];
        for (var zone = 0; zone < zones; zone++)
        {
            var coefficient = departures[zone] + priorMean;
            change[zone] = coefficient - Coefficients[zone];
            Coefficients[zone] = coefficient;
        }

        likelihood.Whitener.Apply(change, work);
        likelihood.AddToResidual(spectrum, work, sign: -1);
    }

    private static KernelLogs KernelLogsIn(double[] logs) => new(logs[SdIndex], logs[DecayIndex]);

    /// <summary>
    /// Weighted least squares for each of the likelihood's independent components, taken back to zones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EstimateFromData(SpectralLikelihood likelihood)
    {
        for (var component = 0; component < zones; component++)
        {
            TensorPrimitives.Multiply(likelihood.Weights.Row(component), spectrum, destination: weightedWave);
            var precision = Lanes.Dot(weightedWave, spectrum) + LeastPrecision;
            work[component] = Lanes.Dot(weightedWave, likelihood.White.Row(component)) / precision;
            for (var zone = 0; zone < zones; zone++)
            {
                errorRoot[zone, component] = likelihood.Colourer[zone, component] / Math.Sqrt(precision);
            }
        }

        likelihood.Colourer.Apply(work, estimate);
        error.SetSymmetricProduct(errorRoot, errorRoot);

        // The residual lacks the present coefficients' effect, so this far only their change has been estimated.
        for (var zone = 0; zone < zones; zone++)
        {
            estimate[zone] += Coefficients[zone] - priorMean;
        }
    }

    private void DrawLogs()
    {
        if (Logs.Length == 0)
        {
            Logs = Array.ConvertAll(hyperpriors, prior => prior.DrawLogStart(guess: 1, random));
        }

        sampler.Step(LogMarginal, Logs, StepsPerDraw);
    }

    /// <summary>
    /// The coefficients less their prior mean: a prior draw, corrected by how far its own noisy estimate misses the
    /// real one. That never inverts the kernel, which may be singular.
    /// </summary>
    private double[] DrawDepartures()
    {
        var draw = new double[zones];
        factor.Set(SetKernel(Logs)).Factorise();
        random.FillNormal(work);
        factor.Apply(work, draw);

        var miss = new double[zones];
        random.FillNormal(work);
        errorRoot.Apply(work, miss);
        Lanes.AddScaled(miss, estimate, 1);
        Lanes.AddScaled(miss, draw, -1);

        // The correction is kernel · (kernel + error)⁻¹ · miss.
        factor.Set(kernel).Add(error).Factorise();
        factor.Solve(miss);
        kernel.Apply(miss, work);
        Lanes.AddScaled(draw, work, 1);
        return draw;
    }

    /// <summary>With the coefficients integrated out, the estimate is normal with covariance kernel + error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogMarginal(double[] logs)
    {
        var logDeterminant = factor.Set(SetKernel(logs)).Add(error).Factorise();
        estimate.CopyTo(work, 0);
        factor.SolveLower(work);

        var logDensity = -(logDeterminant + Lanes.Dot(work, work)) / 2;
        for (var i = 0; i < logs.Length; i++)
        {
            logDensity += hyperpriors[i].At(logs[i]).LogDensity;
        }

        return logDensity;
    }

    /// <summary>
    /// The coefficients' prior covariance: the spatial kernel, plus the variance that all zones share.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense SetKernel(double[] logs)
    {
        distances.Kernel(KernelLogsIn(logs), kernel);
        var regionalVariance = logs.Length > RegionalSdIndex ? Math.Exp(2 * logs[RegionalSdIndex]) : 0;
        foreach (ref var entry in kernel.Data.AsSpan())
        {
            entry += regionalVariance;
        }

        return kernel;
    }
}
