namespace RoadRisk.Models.Inference;

internal sealed record Monitored(string Name, Convergence Convergence);

/// <summary>The convergence of a model's parameters.</summary>
/// <param name="Divergences">How many of the NUTS transitions diverged.</param>
internal sealed record Mixing(Monitored[] Parameters, int DrawsPerChain, int Divergences)
{
    /// <param name="parameters">Each with its chains one after another.</param>
    public static Mixing Of(IEnumerable<(string Name, float[] Values)> parameters, int chains, int divergences = 0)
    {
        var all = parameters.ToArray();
        var drawsPerChain = all.Length == 0 ? 0 : all[0].Values.Length / chains;
        var diagnostics = all.Length == 0 ? null : new Diagnostics(chains, drawsPerChain);
        return new Mixing([.. all.Select(parameter => new Monitored(parameter.Name, diagnostics?.Of(Array.ConvertAll(parameter.Values, value => (double)value)) ?? default))], drawsPerChain, divergences);
    }

    public static Mixing Join(IReadOnlyCollection<Mixing> models) =>
        new([.. models.SelectMany(model => model.Parameters)], models.Select(model => model.DrawsPerChain).DefaultIfEmpty().Max(), models.Sum(model => model.Divergences));

    public Monitored[] Unconverged() => Array.FindAll(Parameters, parameter => !parameter.Convergence.IsReached());

    /// <summary>Null with no parameter, or where one has none because its draws are constant.</summary>
    public double? RhatMax() => Worst(convergence => convergence.Rhat, Math.Max);

    public double? EssMin() => Worst(convergence => convergence.EssBulk, Math.Min);

    public double? EssTailMin() => Worst(convergence => convergence.EssTail, Math.Min);

    private double? Worst(Func<Convergence, double> value, Func<double, double, double> pick) =>
        Parameters.Length > 0 && Parameters.Select(parameter => value(parameter.Convergence)).Aggregate(pick) is var worst && double.IsFinite(worst) ? worst : null;
}
