namespace RoadRisk.Models.Inference;

/// <summary>Collects a chain's draws of one series as they are made.</summary>
internal sealed class DrawsRecorder(string series)
{
    /// <summary>The index of a parameter that is no element of a vector.</summary>
    private const int Scalar = 0;

    private readonly OrderedDictionary<(string Name, int Index), List<float>> values = [];

    public void Add(string name, double value) => Add(name, Scalar, value);

    /// <param name="index">Of a vector's element, from 1.</param>
    public void Add(string name, int index, double value)
    {
        if (!values.TryGetValue((name, index), out var draws))
        {
            draws = [];
            values[(name, index)] = draws;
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

    /// <summary>The parameters come in the order in which they were first added.</summary>
    public Draws Build()
    {
        var parameters = new List<(string Name, float[] Values)>();
        foreach (var ((name, index), draws) in values)
        {
            var label = index == Scalar ? name : $"{name}[{index}]";
            parameters.Add((label, draws.ToArray()));
        }

        return new Draws(series, [.. parameters]);
    }
}
