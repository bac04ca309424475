namespace RoadRisk.Models.Inference;

/// <summary>A parameter with its diagnostics.</summary>
internal sealed record Monitored(string Name, Convergence Convergence);

/// <summary>The convergence of a model's parameters.</summary>
/// <param name="Divergences">How many of the NUTS transitions diverged.</param>
internal sealed record Mixing(Monitored[] Parameters, int DrawsPerChain, int Divergences)
{
    /// <param name="parameters">Each with its chains one after another.</param>
    public static Mixing Of(IEnumerable<(string Name, float[] Values)> parameters, int chains, int divergences = 0)
    {
        var all = parameters.ToArray();
        if (all.Length == 0)
        {
            return new Mixing(Parameters: [], DrawsPerChain: 0, divergences);
        }

        var drawsPerChain = all[0].Values.Length / chains;
        var diagnostics = new Diagnostics(chains, drawsPerChain);
        var monitored = new List<Monitored>();
        foreach (var (name, values) in all)
        {
            var draws = Array.ConvertAll(values, value => (double)value);
            monitored.Add(new Monitored(name, diagnostics.Of(draws)));
        }

        return new Mixing([.. monitored], drawsPerChain, divergences);
    }

    /// <summary>Several models as one, with the length of the longest chains.</summary>
    public static Mixing Join(IReadOnlyCollection<Mixing> models) =>
        new(
            Parameters: [.. models.SelectMany(model => model.Parameters)],
            DrawsPerChain: models.Select(model => model.DrawsPerChain).DefaultIfEmpty().Max(),
            Divergences: models.Sum(model => model.Divergences)
        );

    public Monitored[] Unconverged() => Array.FindAll(Parameters, parameter => !parameter.Convergence.IsReached());

    /// <summary>Null with no parameter, or where one has none because its draws are constant.</summary>
    public double? RhatMax() => Worst(convergence => convergence.Rhat, Math.Max);

    public double? EssMin() => Worst(convergence => convergence.EssBulk, Math.Min);

    public double? EssTailMin() => Worst(convergence => convergence.EssTail, Math.Min);

    private double? Worst(Func<Convergence, double> diagnostic, Func<double, double, double> worseOf)
    {
        if (Parameters.Length == 0)
        {
            return null;
        }

        var worst = Parameters.Select(parameter => diagnostic(parameter.Convergence)).Aggregate(worseOf);
        return double.IsFinite(worst) ? worst : null;
    }
}
