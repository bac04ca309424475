namespace RoadRisk.Data.Roles;

/// <summary>Gathers the findings of one reading, which are kept even if it then stops with a question.</summary>
internal sealed class ReadingLog
{
    private readonly List<Finding> findings = [];

    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>A later finding about the same role of the same file replaces the earlier one.</summary>
    public void Add(Finding finding)
    {
        var earlier = findings.FindIndex(other => other.File == finding.File && other.Role == finding.Role);
        if (earlier >= 0)
        {
            findings[earlier] = finding;
        }
        else
        {
            findings.Add(finding);
        }
    }
}
