using System.Text.Json;

namespace RoadRisk.Pipeline.Options;

/// <summary>What an option takes.</summary>
internal enum ValueKind
{
    /// <summary>True or false. Its flag needs no value.</summary>
    Switch,
    Text,
    WholeNumber,
    Number,

    /// <summary>One of an enum's members.</summary>
    Choice,

    /// <summary>A record of further settings, which only study.json can give.</summary>
    Object,
}

internal static class ValueKinds
{
    public static Type WithoutNull(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    public static ValueKind Of(Type type)
    {
        var plain = WithoutNull(type);
        if (plain.IsEnum)
        {
            return ValueKind.Choice;
        }

        return Type.GetTypeCode(plain) switch
        {
            TypeCode.Boolean => ValueKind.Switch,
            TypeCode.String => ValueKind.Text,
            TypeCode.Int32 or TypeCode.Int64 => ValueKind.WholeNumber,
            TypeCode.Double => ValueKind.Number,
            _ => ValueKind.Object,
        };
    }

    /// <summary>An enum's members as users spell them. Any other type has none.</summary>
    public static string[] ChoicesOf(Type type)
    {
        var plain = WithoutNull(type);
        return plain.IsEnum ? Array.ConvertAll(Enum.GetNames(plain), Spell) : [];
    }

    /// <summary>How study.json spells the name of a property, or of an enum's member.</summary>
    public static string Spell(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}
