using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Publishers;

/// <summary>The publisher of a table whose layout is known, and what its profile implies.</summary>
internal sealed class CrashPublisher
{
    /// <summary>Whether eastings are on the profile's grid is judged from this many distinct values.</summary>
    private const int SampledEastings = 200;

    private readonly TableProfile layout;

    /// <summary>The columns by which it was recognised.</summary>
    private readonly Column[] marks;

    private CrashPublisher(string name, TableProfile layout, Column[] marks)
    {
        Name = name;
        this.layout = layout;
        this.marks = marks;
    }

    /// <summary>Completes "100 rows of…".</summary>
    public string Name { get; }

    /// <summary>What the table's rows are, such as "crashes" or "casualties".</summary>
    public string Holds => layout.Holds;

    /// <summary>This is the publisher's table of casualties or vehicles, which goes with a table of crashes.</summary>
    public bool IsCompanion => layout.Companion;

    /// <summary>The keys of its columns of zones, where the usual ones will not do.</summary>
    public string[]? ZoneColumns => layout.Zones?.Select(ColumnNames.Key).ToArray();

    /// <summary>Null if the table is in no known layout.</summary>
    public static CrashPublisher? Of(Table table)
    {
        foreach (var profile in PublisherProfile.All)
        {
            foreach (var layout in profile.Tables)
            {
                var sets = layout.IdentifiedBy.Select(set => AllOf(table, set));
                if (sets.FirstOrDefault(columns => columns is not null) is { } marks)
                {
                    return new CrashPublisher(profile.Name, layout, marks);
                }
            }
        }

        return null;
    }

    /// <summary>The user's options, with what this publisher's layout implies for those that they left open.</summary>
    public CrashOptions Fill(Table table, CrashOptions options)
    {
        var evidence = $"it has {Words.List(marks.Select(column => column.Name))}, as their table of {Holds} does";
        table.Log?.Add(new Finding(table.File, "publisher", Name, evidence));

        var time = AllOf(table, layout.Time)?.Select(column => column.Name);
        var filled = options with
        {
            Id = options.Id ?? FirstOf(table, layout.Id)?.Name,
            Time = options.Time ?? (time is null ? null : string.Join(',', time)),
            Table = options.Table with
            {
                DateOrder = options.Table.DateOrder ?? layout.DateOrder,
                TimeZone = options.Table.TimeZone ?? layout.TimeZone,
            },
        };
        return WithSeverity(table, WithPosition(table, filled));
    }

    private static Column? FirstOf(Table table, string? spellings) =>
        spellings is null ? null : table.FirstUsual(Array.ConvertAll(spellings.Split('|'), ColumnNames.Key));

    /// <summary>Null unless every one is there.</summary>
    private static Column[]? AllOf(Table table, string[]? names)
    {
        var columns = names?.Select(spellings => FirstOf(table, spellings)).OfType<Column>().ToArray();
        return columns?.Length == names?.Length ? columns : null;
    }

    private static bool IsOnGrid(Table table, GridProfile grid)
    {
        var texts = FirstOf(table, grid.Easting)?.Values.Skip(1).Take(SampledEastings) ?? [];
        var eastings = texts.Select(text => NumberSpelling.Of(text).With(DecimalMark.Point)).ToArray();
        return 2 * eastings.Count(easting => easting >= grid.From && easting <= grid.To) > eastings.Length;
    }

    private CrashOptions WithPosition(Table table, CrashOptions options)
    {
        if (options.Crs is null && layout.Grid is { } grid && IsOnGrid(table, grid))
        {
            options = options with { Crs = Crs.OfCode(grid.Epsg) };
        }

        if ((options.X ?? options.Y) is null && AllOf(table, layout.Position) is [var x, var y])
        {
            options = options with { X = x.Name, Y = y.Name };
        }

        return options;
    }

    private CrashOptions WithSeverity(Table table, CrashOptions options)
    {
        if (options.Severity is null && !CasualtyCounts.AreNamedIn(options))
        {
            options = options with
            {
                Severity = FirstOf(table, layout.Severity)?.Name,
                Killed = FirstOf(table, layout.Killed)?.Name,
                Serious = FirstOf(table, layout.Serious)?.Name,
                Slight = FirstOf(table, layout.Slight)?.Name,
                Injured = FirstOf(table, layout.Injured)?.Name,
            };
        }

        // The codes are those of the profile's own columns, and of no other that the user may name.
        var ownKeys = layout.Severity?.Split('|').Select(ColumnNames.Key) ?? [];
        var isOwnColumn = options.Severity is not null && ownKeys.Contains(ColumnNames.Key(options.Severity));
        if (!isOwnColumn || layout.SeverityCodes is not { } codes)
        {
            return options;
        }

        // The user's codes come first, and so prevail.
        var given = options.SeverityCodes;
        if (given is null)
        {
            return options with { SeverityCodes = codes };
        }

        return given.EndsWith(codes, StringComparison.Ordinal)
            ? options
            : options with
            {
                SeverityCodes = $"{given},{codes}",
            };
    }
}
