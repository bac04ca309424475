using RoadRisk.Data.Roles;

namespace RoadRisk.Data.Tables;

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>The user's answers for what a file leaves ambiguous.</summary>
/// <param name="HeadOnly">Read just enough rows to tell what kind of table it is.</param>
internal sealed record TableOptions(
    string? Sheet = null,
    string? Encoding = null,
    DecimalMark? Decimal = null,
    DateOrder? DateOrder = null,
    bool HeadOnly = false
)
{
    /// <summary>The IANA name of the zone whose wall clock the times are wanted on.</summary>
    public string? TimeZone { get; init; }

    /// <summary>Becomes the table's <see cref="Table.Log"/>.</summary>
    public ReadingLog? Log { get; init; }
}
