using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The likelihood of complete data under correlated random walks plus noise, with the levels integrated out and the
/// first one flat.
/// </summary>
/// <remarks>
/// A cosine transform in time makes frequency k independent of the rest, with covariance noise + drift / gₖ,
/// where the gain gₖ is 2 − 2 cos(πk / n). One change of basis in space then makes both matrices diagonal: each
/// component has a noise variance of 1 and a drift variance of λ. That costs zones³ once, where the Kalman
/// filter pays it every month.
/// </remarks>
internal sealed class SpectralLikelihood
{
    /// <summary>
    /// Where the whitened drift's squared entries sum to this or more, its eigenvalues are not sought.
    /// </summary>
    private const double MaxSquaredDrift = 1e40;

    /// <summary>Rounding can leave a λ at or below zero, where the determinant's formula fails.</summary>
    private const double LeastDrift = 1e-14;

    private readonly int zones;
    private readonly int months;

    /// <summary>1 / gₖ, with zero at frequency 0.</summary>
    private readonly double[] inverseGains;

    /// <summary>The transpose of <see cref="Basis"/>.</summary>
    private readonly Dense toSpectrum;

    /// <summary>L, the Cholesky factor of the noise's covariance.</summary>
    private readonly Dense noiseFactor;
    private readonly Dense inverseFactor;

    /// <summary>L⁻¹ · drift · L⁻ᵀ, whose eigenvalues are the λ.</summary>
    private readonly Dense whitenedDrift;
    private readonly Dense eigenvectors;

    /// <summary><see cref="White"/> times <see cref="Weights"/>, as of the last <see cref="LogLikelihood"/>.</summary>
    private readonly Dense weighted;

    // Scratch space: two of zones by zones, and one of zones by months.
    private readonly Dense product;
    private readonly Dense transposed;
    private readonly Dense wide;

    /// <summary>Of the covariance of all the frequencies but the first.</summary>
    private double logDeterminant;

    public SpectralLikelihood(int zones, int months)
    {
        this.zones = zones;
        this.months = months;
        Basis = Dense.Of(months, months, BasisEntry);
        toSpectrum = new Dense(months, months).SetTransposed(Basis);
        inverseGains = [.. Enumerable.Range(0, months).Select(InverseGain)];

        noiseFactor = new Dense(zones, zones);
        inverseFactor = new Dense(zones, zones);
        whitenedDrift = new Dense(zones, zones);
        eigenvectors = new Dense(zones, zones);
        Whitener = new Dense(zones, zones);
        Colourer = new Dense(zones, zones);
        Drifts = new double[zones];

        White = new Dense(zones, months);
        Weights = new Dense(zones, months);
        weighted = new Dense(zones, months);

        product = new Dense(zones, zones);
        transposed = new Dense(zones, zones);
        wide = new Dense(zones, months);
    }

    public int Months => months;

    /// <summary>The orthonormal cosine transform, with a row per frequency.</summary>
    public Dense Basis { get; }

    /// <summary>Takes zones to components that have unit noise and independent drifts.</summary>
    public Dense Whitener { get; }

    /// <summary>The inverse of <see cref="Whitener"/>.</summary>
    public Dense Colourer { get; }

    /// <summary>Each component's drift variance, λ.</summary>
    public double[] Drifts { get; }

    /// <summary>The residual last given to <see cref="LogLikelihood"/>, by component and frequency.</summary>
    public Dense White { get; }

    /// <summary>
    /// The precision of each entry of <see cref="White"/>. It is zero at frequency 0, which the flat first level
    /// absorbs.
    /// </summary>
    public Dense Weights { get; }

    /// <summary>The cosine transform of each row.</summary>
    public Dense Spectrum(Dense series) => new Dense(series.Rows, months).SetProduct(series, toSpectrum);

    /// <summary>Takes a spectrum from zones to components.</summary>
    public Dense Whiten(Dense spectrum) => new Dense(zones, months).SetProduct(Whitener, spectrum);

    /// <summary>False if the matrices are too extreme to work with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SetCovariances(Dense noise, Dense drift)
    {
        logDeterminant = (months - 1) * noiseFactor.Set(noise).Factorise();
        InvertNoiseFactor();
        product.SetProduct(inverseFactor, drift);
        whitenedDrift.SetSymmetricProduct(product, inverseFactor);

        var squaredDrift = Lanes.Dot(whitenedDrift.Data, whitenedDrift.Data);
        var isWorkable = double.IsFinite(logDeterminant) && squaredDrift < MaxSquaredDrift;
        if (!isWorkable)
        {
            return false;
        }

        whitenedDrift.Eigen(Drifts, eigenvectors);
        Whitener.SetProduct(eigenvectors, inverseFactor);
        Colourer.SetProduct(noiseFactor, transposed.SetTransposed(eigenvectors));
        for (var component = 0; component < zones; component++)
        {
            Drifts[component] = Math.Max(Drifts[component], LeastDrift);
            logDeterminant += LogDeterminantOfComponent(Drifts[component]);
            SetWeights(Weights.Row(component), Drifts[component]);
        }

        return true;
    }

    /// <summary>Up to a constant, of a residual's spectrum. It also sets <see cref="White"/>.</summary>
    public double LogLikelihood(Dense residual)
    {
        White.SetProduct(Whitener, residual);
        TensorPrimitives.Multiply(White.Data, Weights.Data, destination: weighted.Data);
        return -(logDeterminant + Lanes.Dot(weighted.Data, White.Data)) / 2;
    }

    /// <summary>
    /// Twice the derivative of the last <see cref="LogLikelihood"/> by each entry of each covariance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gradient(Dense byNoise, Dense byDrift)
    {
        // The quadratic form's part, in components.
        for (var component = 0; component < zones; component++)
        {
            TensorPrimitives.Multiply(weighted.Row(component), inverseGains, destination: wide.Row(component));
        }

        byNoise.SetSymmetricProduct(weighted, weighted);
        byDrift.SetSymmetricProduct(wide, weighted);

        // The determinant's part. The weights' sum follows from weight × (1 + λ / g) = 1 at all but frequency 0.
        for (var component = 0; component < zones; component++)
        {
            var weightsOverGains = Lanes.Dot(Weights.Row(component), inverseGains);
            var sumOfWeights = months - 1 - Drifts[component] * weightsOverGains;
            byNoise[component, component] -= sumOfWeights;
            byDrift[component, component] -= weightsOverGains;
        }

        // Back to zones: Whitenerᵀ · derivative · Whitener.
        transposed.SetTransposed(Whitener);
        byNoise.SetProduct(transposed, product.SetProduct(byNoise, Whitener));
        byDrift.SetProduct(transposed, product.SetProduct(byDrift, Whitener));
    }

    /// <summary>Adds an effect that has one shape over time to <see cref="White"/>, or takes it out.</summary>
    /// <param name="spectrum">Of the shape.</param>
    /// <param name="sizes">The effect's size in each component.</param>
    /// <param name="sign">1 to add it, and −1 to take it out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToResidual(double[] spectrum, double[] sizes, int sign)
    {
        for (var component = 0; component < zones; component++)
        {
            Lanes.AddScaled(White.Row(component), spectrum, sign * sizes[component]);
        }
    }

    /// <summary>Draws every zone's level in every month, given <see cref="White"/>.</summary>
    /// <remarks>It overwrites what <see cref="Gradient"/> needs of the last <see cref="LogLikelihood"/>.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleLevels(RandomStream random, Dense levels)
    {
        // The level's share of an entry's variance is both how much of the entry it takes and its posterior variance.
        for (var i = 0; i < wide.Data.Length; i++)
        {
            var share = 1 - Weights.Data[i];
            wide.Data[i] = share * White.Data[i] + Math.Sqrt(share) * random.StandardNormal();
        }

        var spectrumByZone = weighted.SetProduct(Colourer, wide);
        levels.SetProduct(spectrumByZone, Basis);
    }

    /// <summary>Draws the last month's levels alone, which is all that a forecast needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleLastLevels(RandomStream random, Dense levels)
    {
        var lastMonth = toSpectrum.Row(months - 1);
        Span<double> components = stackalloc double[zones];
        for (var component = 0; component < zones; component++)
        {
            var mean = 0.0;
            var variance = 0.0;
            for (var frequency = 0; frequency < months; frequency++)
            {
                var share = (1 - Weights[component, frequency]) * lastMonth[frequency];
                mean += share * White[component, frequency];
                variance += share * lastMonth[frequency];
            }

            components[component] = mean + Math.Sqrt(variance) * random.StandardNormal();
        }

        for (var zone = 0; zone < zones; zone++)
        {
            levels[zone, months - 1] = Lanes.Dot(Colourer.Row(zone), components);
        }
    }

    private double BasisEntry(int frequency, int month)
    {
        var norm = Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / months);
        return norm * double.CosPi(frequency * (month + 0.5) / months);
    }

    private double InverseGain(int frequency) =>
        frequency == 0 ? 0 : 1 / (2 - 2 * double.CosPi((double)frequency / months));

    /// <summary>Solving for each unit vector gives a column of L⁻¹, which is worked on as a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void InvertNoiseFactor()
    {
        Array.Clear(transposed.Data);
        for (var zone = 0; zone < zones; zone++)
        {
            transposed[zone, zone] = 1;
            noiseFactor.SolveLower(transposed.Row(zone));
        }

        inverseFactor.SetTransposed(transposed);
    }

    /// <summary>
    /// The product of 1 + λ / gₖ over the frequencies is sinh(nx) / (n sinh x), where λ = 4 sinh²(x / 2). This is
    /// its logarithm, in a form that cannot overflow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogDeterminantOfComponent(double drift)
    {
        var x = 2 * Math.Asinh(Math.Sqrt(drift) / 2);
        var numerator = 1 - Math.Exp(-2 * months * x);
        var denominator = months * (1 - Math.Exp(-2 * x));
        return (months - 1) * x + Math.Log(numerator / denominator);
    }

    /// <summary>1 / (1 + λ / gₖ), a vector at a time and then one at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetWeights(Span<double> weights, double drift)
    {
        var frequency = 0;
        for (; frequency + Vector<double>.Count <= months; frequency += Vector<double>.Count)
        {
            var variances = Vector<double>.One + drift * new Vector<double>(inverseGains, frequency);
            var precisions = Vector<double>.One / variances;
            precisions.CopyTo(weights[frequency..]);
        }

        for (; frequency < months; frequency++)
        {
            weights[frequency] = 1 / (1 + drift * inverseGains[frequency]);
        }

        weights[0] = 0;
    }
}
