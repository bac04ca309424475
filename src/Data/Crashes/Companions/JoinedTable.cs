using RoadRisk.Data.Crashes.Positions;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Companions;

/// <summary>A table of crashes, with each row's severity and position: its own, or else its companions'.</summary>
internal sealed class JoinedTable
{
    private readonly Severity[] own;

    /// <summary>The worst that companions have given for each row.</summary>
    private readonly Severity[] offered;

    private readonly PositionReader? positions;

    /// <summary>Null unless companions give the positions.</summary>
    private readonly (Place? Place, string? Remark)[]? borrowed;

    /// <summary>
    /// What only a companion gives is not looked for in the table, so nothing warns that it is missing.
    /// </summary>
    public JoinedTable(
        CrashTable source,
        IEnumerable<Companion> companions,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var others = companions.ToArray();
        var rows = source.Table.RowCount;
        Source = source;

        var borrowsSeverity = Array.Exists(others, other => other.GivesSeverity) && !SeverityReader.Gives(source);
        own = borrowsSeverity ? new Severity[rows] : SeverityReader.Read(source, source.Options, choices, warnings);
        offered = new Severity[rows];
        Severities = [.. own];

        if (source.Options.DatesOnly)
        {
            return;
        }

        if (!source.HasPositions && Array.Exists(others, other => other.Source.HasPositions))
        {
            borrowed = new (Place?, string?)[rows];
            Array.Fill(borrowed, (null, PositionReader.Missing));
            return;
        }

        positions = source.PositionFault is { } fault ? throw fault : new PositionReader(source, choices, warnings);
        Centre = positions.Centre;
    }

    public CrashTable Source { get; }

    public Severity[] Severities { get; }

    /// <summary>The middle of the crashes, where it is known.</summary>
    public Place? Centre { get; private set; }

    public bool LacksSeverities => Array.Exists(own, IsOpen);

    public bool LacksPositions => borrowed is not null;

    public (Place? Place, string? Remark) PositionOf(int row) => positions?.Of(row) ?? borrowed?[row] ?? (null, null);

    /// <summary>
    /// A crash with no severity of its own, or with an injury of no grade, takes the worst that it is offered.
    /// </summary>
    public void Offer(int row, Severity severity)
    {
        if (!IsOpen(own[row]) || severity <= offered[row])
        {
            return;
        }

        offered[row] = severity;

        // The unhurt people of an injury crash do not make it one of damage only.
        if (own[row] == Severity.Unknown || severity > Severity.DamageOnly)
        {
            Severities[row] = severity;
        }
    }

    /// <summary>A crash with no position of its own takes the first that it is offered.</summary>
    public void Offer(int row, PositionReader reader, int companionRow)
    {
        if (borrowed is not null && borrowed[row].Place is null)
        {
            borrowed[row] = reader.Of(companionRow);
            Centre ??= reader.Centre;
        }
    }

    private static bool IsOpen(Severity severity) => severity is Severity.Unknown or Severity.Injury;
}
