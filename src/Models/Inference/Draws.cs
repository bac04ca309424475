namespace RoadRisk.Models.Inference;

/// <summary>One chain of one site or series.</summary>
internal sealed record Draws(string Series, (string Name, float[] Values)[] Parameters)
{
    /// <summary>Empty for a parameter that the model lacks.</summary>
    public float[] this[string name] => Array.Find(Parameters, parameter => parameter.Name == name).Values ?? [];

    /// <summary>The chains one after another. They must have the same parameters.</summary>
    public static Draws Join(IReadOnlyList<Draws> chains) =>
        new(chains[0].Series, [.. chains[0].Parameters.Select((parameter, index) => (parameter.Name, (float[])[.. chains.SelectMany(chain => chain.Parameters[index].Values)]))]);

    /// <summary>Of chains that each have the same series.</summary>
    public static Draws[] JoinEach(Draws[][] chains) => [.. chains[0].Select((_, index) => Join([.. chains.Select(chain => chain[index])]))];

    public double[] Doubles(string name) => Array.ConvertAll(this[name], value => (double)value);

    /// <summary>The elements of a vector, such as forecast[1], forecast[2]…</summary>
    public float[][] Vector(string name) => [.. Parameters.Where(parameter => parameter.Name.StartsWith(name + "[", StringComparison.Ordinal)).Select(parameter => parameter.Values)];
}

/// <summary>Collects a chain's draws of one series as they are made.</summary>
internal sealed class DrawsRecorder(string series)
{
    private readonly OrderedDictionary<(string Name, int Index), List<float>> values = [];

    public void Add(string name, double value) => Add(name, 0, value);

    /// <param name="index">Of a vector's element, from 1.</param>
    public void Add(string name, int index, double value)
    {
        if (!values.TryGetValue((name, index), out var draws))
        {
            values[(name, index)] = draws = [];
        }

        draws.Add((float)value);
    }

    public void AddVector(string name, ReadOnlySpan<double> elements)
    {
        for (var i = 0; i < elements.Length; i++)
        {
            Add(name, i + 1, elements[i]);
        }
    }

    public Draws Build() => new(series, [.. values.Select(entry => (entry.Key.Index == 0 ? entry.Key.Name : $"{entry.Key.Name}[{entry.Key.Index}]", entry.Value.ToArray()))]);
}
