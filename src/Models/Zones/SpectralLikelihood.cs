using System.Numerics;
using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>
/// The likelihood of complete data under correlated random walks plus noise, with the levels integrated out and the first one flat.
/// </summary>
/// <remarks>
/// A cosine transform in time makes frequency k independent of the rest, with covariance noise + drift / gₖ, where
/// gₖ = 2 − 2 cos(πk / n). One change of basis in space then makes both matrices diagonal. That costs zones³ once, where the
/// Kalman filter pays it every month.
/// </remarks>
internal sealed class SpectralLikelihood
{
    private readonly int zones, months;
    private readonly double[] inverseGains;
    private readonly Dense toSpectrum, factor, inverseFactor, square, other, vectors, weighted, scaled;
    private double logDeterminant;

    public SpectralLikelihood(int zones, int months)
    {
        (this.zones, this.months) = (zones, months);
        Basis = Dense.Of(months, months, (k, t) => Math.Sqrt((k == 0 ? 1.0 : 2) / months) * double.CosPi(k * (t + 0.5) / months));
        toSpectrum = new Dense(months, months).SetTransposed(Basis);
        inverseGains = [.. Enumerable.Range(0, months).Select(k => k == 0 ? 0 : 1 / (2 - 2 * double.CosPi((double)k / months)))];
        (factor, inverseFactor, square, other, vectors) = (Square(), Square(), Square(), Square(), Square());
        (Whitener, Colourer, Drifts) = (Square(), Square(), new double[zones]);
        (White, Weights, weighted, scaled) = (Wide(), Wide(), Wide(), Wide());
    }

    /// <summary>A row per frequency.</summary>
    public Dense Basis { get; }

    /// <summary>Takes zones to components that have unit noise and independent drifts.</summary>
    public Dense Whitener { get; }

    /// <summary>Its inverse.</summary>
    public Dense Colourer { get; }

    /// <summary>Each component's drift variance.</summary>
    public double[] Drifts { get; }

    /// <summary>The residual last given to <see cref="LogLikelihood"/>, by component and frequency.</summary>
    public Dense White { get; }

    /// <summary>The precision of each entry of <see cref="White"/>. It is zero at frequency 0, which the flat first level absorbs.</summary>
    public Dense Weights { get; }

    /// <summary>Of each row.</summary>
    public Dense Spectrum(Dense series) => new Dense(series.Rows, months).SetProduct(series, toSpectrum);

    /// <summary>False if the matrices are too extreme to work with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SetCovariances(Dense noise, Dense drift)
    {
        logDeterminant = (months - 1) * factor.Set(noise).Factorise();
        Array.Clear(other.Data);
        for (var i = 0; i < zones; i++)
        {
            other[i, i] = 1;
            factor.SolveLower(other.Row(i));
        }

        inverseFactor.SetTransposed(other);
        other.SetSymmetricProduct(square.SetProduct(inverseFactor, drift), inverseFactor);
        if (!double.IsFinite(logDeterminant) || !(Lanes.Dot(other.Data, other.Data) < 1e40))
        {
            return false;
        }

        other.Eigen(Drifts, vectors);
        Whitener.SetProduct(vectors, inverseFactor);
        Colourer.SetProduct(factor, square.SetTransposed(vectors));
        for (var m = 0; m < zones; m++)
        {
            // The product of 1 + λ / gₖ over the frequencies is sinh(nx) / (n sinh x), where λ = 4 sinh²(x / 2).
            var x = 2 * Math.Asinh(Math.Sqrt(Drifts[m] = Math.Max(Drifts[m], 1e-14)) / 2);
            logDeterminant += (months - 1) * x + Math.Log((1 - Math.Exp(-2 * months * x)) / (months * (1 - Math.Exp(-2 * x))));
            SetWeights(Weights.Row(m), Drifts[m]);
        }

        return true;
    }

    /// <summary>Up to a constant, of a residual's spectrum.</summary>
    public double LogLikelihood(Dense residual)
    {
        Lanes.Multiply(weighted.Data, White.SetProduct(Whitener, residual).Data, Weights.Data);
        return -(logDeterminant + Lanes.Dot(weighted.Data, White.Data)) / 2;
    }

    /// <summary>Twice the derivative of the last <see cref="LogLikelihood"/> by each entry of the two covariances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gradient(Dense byNoise, Dense byDrift)
    {
        for (var m = 0; m < zones; m++)
        {
            Lanes.Multiply(scaled.Row(m), weighted.Row(m), inverseGains);
        }

        byNoise.SetSymmetricProduct(weighted, weighted);
        byDrift.SetSymmetricProduct(scaled, weighted);
        for (var m = 0; m < zones; m++)
        {
            // The weights sum to this, since weight × (1 + λ / g) is 1 at each frequency but the first.
            var byGain = Lanes.Dot(Weights.Row(m), inverseGains);
            byNoise[m, m] -= months - 1 - Drifts[m] * byGain;
            byDrift[m, m] -= byGain;
        }

        other.SetTransposed(Whitener);
        byNoise.SetProduct(other, square.SetProduct(byNoise, Whitener));
        byDrift.SetProduct(other, square.SetProduct(byDrift, Whitener));
    }

    /// <summary>Draws every zone's level in every month, given <see cref="White"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleLevels(RandomStream random, Dense levels)
    {
        for (var i = 0; i < scaled.Data.Length; i++)
        {
            var share = 1 - Weights.Data[i];
            scaled.Data[i] = share * White.Data[i] + Math.Sqrt(share) * random.StandardNormal();
        }

        levels.SetProduct(weighted.SetProduct(Colourer, scaled), Basis);
    }

    /// <summary>Draws the last month's levels alone, which is all that a forecast needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SampleLastLevels(RandomStream random, Dense levels)
    {
        var last = toSpectrum.Row(months - 1);
        Span<double> components = stackalloc double[zones];
        for (var m = 0; m < zones; m++)
        {
            double mean = 0, variance = 0;
            for (var k = 0; k < months; k++)
            {
                var share = (1 - Weights[m, k]) * last[k];
                (mean, variance) = (mean + share * White[m, k], variance + share * last[k]);
            }

            components[m] = mean + Math.Sqrt(variance) * random.StandardNormal();
        }

        for (var j = 0; j < zones; j++)
        {
            levels[j, months - 1] = Lanes.Dot(Colourer.Row(j), components);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetWeights(Span<double> weights, double drift)
    {
        var k = 0;
        for (; k + Vector<double>.Count <= months; k += Vector<double>.Count)
        {
            (Vector<double>.One / (Vector<double>.One + drift * new Vector<double>(inverseGains, k))).CopyTo(weights[k..]);
        }

        for (; k < months; k++)
        {
            weights[k] = 1 / (1 + drift * inverseGains[k]);
        }

        weights[0] = 0;
    }

    private Dense Square() => new(zones, zones);

    private Dense Wide() => new(zones, months);
}
