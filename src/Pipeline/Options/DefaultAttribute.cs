namespace RoadRisk.Pipeline.Options;

/// <summary>
/// The default of an option that stays null unless it is given. Pass the same constant that the code falls back on.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class DefaultAttribute(object value) : Attribute
{
    public object Value => value;
}
