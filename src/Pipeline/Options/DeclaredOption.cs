using System.Reflection;
using RoadRisk.Data;

namespace RoadRisk.Pipeline.Options;

/// <summary>One option of an analysis, as its property and that property's attributes declare it.</summary>
internal sealed class DeclaredOption
{
    private readonly OptionAttribute declaration;
    private readonly bool isIgnored;

    /// <param name="defaults">Settings in which nothing has been set.</param>
    /// <param name="isIgnored">The analysis inherits it, and has no use for it.</param>
    public DeclaredOption(PropertyInfo property, OptionAttribute declaration, object defaults, bool isIgnored)
    {
        this.declaration = declaration;
        this.isIgnored = isIgnored;
        Property = property;
        Key = ValueKinds.Spell(property.Name);
        Kind = ValueKinds.Of(property.PropertyType);
        Range = property.GetCustomAttribute<RangeAttribute>(inherit: false);
        Default = property.GetValue(defaults) ?? property.GetCustomAttribute<DefaultAttribute>(inherit: false)?.Value;
        DefaultInWords = property.GetCustomAttribute<DefaultInWordsAttribute>(inherit: false)?.Words;
    }

    public PropertyInfo Property { get; }

    /// <summary>Its name in study.json, such as rank_by.</summary>
    public string Key { get; }

    public ValueKind Kind { get; }

    public RangeAttribute? Range { get; }

    /// <summary>Null if it has none, or if it is worked out as <see cref="DefaultInWords"/> says.</summary>
    public object? Default { get; }

    public string? DefaultInWords { get; }

    public bool IsFile => declaration.IsFile;

    public bool ReadsFile => declaration.ReadsFile && !isIgnored;

    public bool HasFlag => !declaration.StudyOnly && !isIgnored;

    /// <summary>What messages call it: its flag, such as --rank-by, or else its key.</summary>
    public string Name => HasFlag ? $"--{Key.Replace('_', '-')}" : Key;

    public string Meaning => isIgnored ? "It has no effect on this analysis." : declaration.Help;

    public OptionHelp Help() =>
        new(Name, Placeholder(), Meaning)
        {
            Choices = ValueKinds.ChoicesOf(Property.PropertyType),
            Range = Range?.InWords(),
            Default = DefaultInWords ?? DefaultAsTyped(),
        };

    /// <exception cref="InputException">Its value in these settings is out of range.</exception>
    public void CheckRange(object settings)
    {
        if (Range is null || Property.GetValue(settings) is not { } given)
        {
            return;
        }

        var value = Convert.ToDouble(given);
        if (!Range.Contains(value))
        {
            throw new InputException($"{Name} cannot be {value}. It must be from {Range.InWords()}.");
        }
    }

    private string? Placeholder()
    {
        if (IsFile)
        {
            return "FILE";
        }

        var isNumber = Kind is ValueKind.WholeNumber or ValueKind.Number;
        return declaration.Takes ?? (isNumber ? "N" : null);
    }

    private string? DefaultAsTyped() =>
        Default switch
        {
            // That a switch is off goes without saying.
            null or false => null,
            Enum choice => $"`{ValueKinds.Spell(choice.ToString())}`",
            _ => $"`{Default}`",
        };
}
