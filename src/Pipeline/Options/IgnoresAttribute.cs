namespace RoadRisk.Pipeline.Options;

/// <summary>
/// Names the shared options that mean nothing to an analysis. Its command has no flags for them, though its section
/// of study.json accepts their keys.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class IgnoresAttribute(params string[] properties) : Attribute
{
    public string[] Properties => properties;
}
