using System.Runtime.CompilerServices;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Flow;

/// <summary>Steps a to c of Mai et al. The series has a variance of about 1, and α₀ has a standard normal prior.</summary>
internal sealed class GibbsSteps(VarmaData data, RandomStream random)
{
    /// <summary>Σ's inverse Wishart prior has this many more degrees of freedom than detectors, and the identity as its scale.</summary>
    public const int ExtraFreedom = 2;

    /// <summary>Of β. Every variant has taken out the mean already.</summary>
    public const double MeanPriorSd = 0.05;

    private const int MaxIterations = 400;

    /// <summary>The share of the first residual at which conjugate gradients stop. The error left is far below that of the Monte Carlo.</summary>
    private const double Tolerance = 1e-3;

    private readonly VarmaState state = data.State;
    private readonly double[] work = new double[data.Values.Length];

    public void DrawMean()
    {
        Array.Clear(state.Mean);
        var (errors, responses, phi, theta) = (data.Errors(), new Dense(state.Width, work.Length), state.Phi(), state.Theta());
        data.Whiten(errors);
        for (var detector = 0; detector < state.Width; detector++)
        {
            var response = responses.Row(detector);
            Array.Clear(work);
            for (var at = detector; at < work.Length; at += state.Width)
            {
                work[at] = 1;
            }

            phi.Apply(work).CopyTo(response);
            theta.Solve(response);
            data.Whiten(response);
        }

        responses.Apply(errors, state.Mean);
        random.NormalFromPrecision(new Dense(state.Width, state.Width).SetSymmetricProduct(responses, responses).Add(Identity(), 1 / (MeanPriorSd * MeanPriorSd)), state.Mean);
    }

    /// <summary>By Bartlett's decomposition.</summary>
    public void DrawNoise()
    {
        var (width, times) = (state.Width, work.Length / state.Width);
        var errors = new Dense(times, width);
        data.Errors().CopyTo(errors.Data, 0);
        var byDetector = new Dense(width, times).SetTransposed(errors);
        var scale = new Dense(width, width).SetSymmetricProduct(byDetector, byDetector).Add(Identity());
        var bartlett = Dense.Of(width, width, (i, j) => j > i ? 0 : j < i ? random.StandardNormal() : Math.Sqrt(random.GammaFromShapeAndRate((width + ExtraFreedom + times - i) / 2.0, 0.5)));
        scale.Factorise();
        state.NoiseFactor.SetSymmetricProduct(new Dense(width, width).SetProduct(scale, bartlett.Inverse()), scale).Factorise();
    }

    /// <summary>
    /// Draws α₀ and the missing values together. The errors are linear in them, so a draw is the least-squares solution once
    /// noise is added to both data and prior. Conjugate gradients find it by filtering, and never form their precision matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawStartAndGaps()
    {
        var (starts, gaps, phi, theta) = (state.Start.Length, data.Gaps, state.Phi(), state.Theta());
        var (phiBack, thetaBack, seen) = (phi.Transposed(), theta.Transposed(), Math.Min(starts, work.Length));
        var (move, residual, product) = (new double[starts + gaps.Length], new double[starts + gaps.Length], new double[starts + gaps.Length]);
        var errors = data.Errors();
        data.Whiten(errors);
        random.FillNormal(work);
        Lanes.AddScaled(work, errors, -1);
        PullBack(residual);
        for (var i = 0; i < starts; i++)
        {
            residual[i] += random.StandardNormal() - state.Start[i];
        }

        var (direction, norm) = (residual.ToArray(), Lanes.Dot(residual, residual));
        for (var (iteration, goal) = (0, norm * Tolerance * Tolerance); iteration < MaxIterations && norm > goal; iteration++)
        {
            PushForward(direction);
            PullBack(product);
            Lanes.AddScaled(product.AsSpan(0, starts), direction.AsSpan(0, starts), 1);
            var length = norm / Lanes.Dot(direction, product);
            Lanes.AddScaled(move, direction, length);
            Lanes.AddScaled(residual, product, -length);
            (var before, norm) = (norm, Lanes.Dot(residual, residual));
            Lanes.AddScaled(direction, direction, norm / before - 1);
            Lanes.AddScaled(direction, residual, 1);
        }

        Lanes.AddScaled(state.Start, move.AsSpan(0, starts), 1);
        for (var i = 0; i < gaps.Length; i++)
        {
            data.Values[gaps[i]] += move[starts + i];
        }

        // What a change in the unknowns does to the white errors, into work.
        void PushForward(double[] change)
        {
            Array.Clear(work);
            for (var i = 0; i < gaps.Length; i++)
            {
                phi.AddImpulse(work, gaps[i], change[starts + i]);
            }

            Lanes.AddScaled(work.AsSpan(0, seen), change.AsSpan(0, seen), -1);
            theta.Solve(work);
            data.Whiten(work);
        }

        // Its transpose, from work.
        void PullBack(double[] result)
        {
            data.Whiten(work, transposed: true);
            Array.Reverse(work);
            thetaBack.Solve(work);
            for (var i = 0; i < starts; i++)
            {
                result[i] = i < seen ? -work[^(i + 1)] : 0;
            }

            for (var i = 0; i < gaps.Length; i++)
            {
                var at = work.Length - 1 - gaps[i];
                result[starts + i] = work[at] + phiBack.Past(work, at, at % state.Width);
            }
        }
    }

    private Dense Identity() => Dense.Of(state.Width, state.Width, (i, j) => i == j ? 1 : 0);
}
