namespace RoadRisk.Data.Tables;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The user's answers for what a file leaves ambiguous.</summary>
internal sealed record TableOptions(string? Sheet = null, string? Encoding = null, DecimalMark? Decimal = null);
