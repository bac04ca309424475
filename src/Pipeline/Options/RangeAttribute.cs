namespace RoadRisk.Pipeline.Options;

/// <summary>The values that a numeric option may take, both ends included. Any other is refused.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class RangeAttribute(double lowest, double highest) : Attribute
{
    public double Lowest => lowest;

    public double Highest => highest;

    public bool Contains(double value) => value >= lowest && value <= highest;

    /// <summary>Such as "12 to 50,000".</summary>
    public string InWords() => $"{lowest:#,0.###} to {highest:#,0.###}";
}
