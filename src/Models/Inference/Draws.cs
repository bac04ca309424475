namespace RoadRisk.Models.Inference;

/// <summary>One chain of one site or series.</summary>
internal sealed record Draws(string Series, (string Name, float[] Values)[] Parameters)
{
    /// <summary>Empty for a parameter that the model lacks.</summary>
    public float[] this[string name] => Array.Find(Parameters, parameter => parameter.Name == name).Values ?? [];

    /// <summary>The chains one after another. They must have the same parameters.</summary>
    public static Draws Join(IReadOnlyList<Draws> chains)
    {
        var first = chains[0];
        var joined = new (string Name, float[] Values)[first.Parameters.Length];
        for (var index = 0; index < joined.Length; index++)
        {
            float[] values = [.. chains.SelectMany(chain => chain.Parameters[index].Values)];
            joined[index] = (first.Parameters[index].Name, values);
        }

        return new Draws(first.Series, joined);
    }

    /// <summary>Joins the chains of each series. Every chain must have the same series, in the same order.</summary>
    public static Draws[] JoinEach(Draws[][] chains)
    {
        var joined = new Draws[chains[0].Length];
        for (var series = 0; series < joined.Length; series++)
        {
            joined[series] = Join([.. chains.Select(chain => chain[series])]);
        }

        return joined;
    }

    public double[] Doubles(string name) => Array.ConvertAll(this[name], value => (double)value);

    /// <summary>The elements of a vector, such as forecast[1], forecast[2]…</summary>
    public float[][] Vector(string name)
    {
        var prefix = name + "[";
        var elements = Parameters.Where(parameter => parameter.Name.StartsWith(prefix, StringComparison.Ordinal));
        return [.. elements.Select(element => element.Values)];
    }
}
