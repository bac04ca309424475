using System.Text;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Reports.Crashes;

public sealed partial class RowsSection
{
    private readonly Digest digest;

    /// <summary>In the order of <see cref="CrashTables.Tally"/>, which the digest's rows follow.</summary>
    private readonly IGrouping<(RowOutcome Outcome, string Reason), RowNote>[] fates;

    internal RowsSection(Preparation prepared, Digest digest)
    {
        this.digest = digest;
        fates = [.. prepared.Notes.GroupBy(note => (note.Outcome, note.Reason)).OrderBy(fate => fate.Key.Outcome)];
    }

    /// <summary>Null for the first row, which is the crashes themselves.</summary>
    private Download? ListOf(int row)
    {
        if (row == 0)
        {
            return null;
        }

        var notes = fates[row - 1];
        var csv = Encoding.UTF8.GetString(CrashTables.NotesCsv(notes));
        return new Download($"list-{row}", $"{Json.Word(notes.Key.Outcome)}.csv", csv);
    }

    /// <summary>A file that is packed inside the page, and that data.js saves when its link is clicked.</summary>
    private sealed record Download(string Id, string File, string Csv);
}
