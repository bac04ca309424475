using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>A publisher of crash records whose layout is known.</summary>
/// <param name="Name">Completes "100 rows of…".</param>
/// <param name="OwnColumns">The keys of columns that no other publisher has.</param>
/// <param name="DateOrder">Null where the year, the month and any day have a column each.</param>
internal sealed record CrashPublisher(string Name, string[] OwnColumns, DateOrder? DateOrder)
{
    private static readonly CrashPublisher[] All =
    [
        new("STATS19", ["accidentindex", "collisionindex"], Tables.DateOrder.Dmy),
        new("the Unfallatlas", ["ukategorie"], DateOrder: null),
        new("New York's layout", ["numberofpersonskilled"], Tables.DateOrder.Mdy),
        new("FARS", ["stcase"], DateOrder: null) { ZoneColumns = ["statename", "state"] },
    ];

    /// <summary>The keys of its columns of zones, where the usual ones will not do.</summary>
    public string[]? ZoneColumns { get; private init; }

    /// <summary>This is the publisher's table of casualties or vehicles, which goes with a table of crashes.</summary>
    public bool IsCompanion { get; init; }

    /// <summary>The user's options, with what this publisher's layout implies for those that they left open.</summary>
    public CrashOptions Fill(Table table, CrashOptions options)
    {
        _ = table;
        return options with { Table = options.Table with { DateOrder = options.Table.DateOrder ?? DateOrder } };
    }

    /// <summary>Null if the table is in no known layout.</summary>
    public static CrashPublisher? Of(Table table) =>
        Array.Find(All, publisher => table.FirstUsual(publisher.OwnColumns) is not null);
}
