using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Roles;

/// <summary>
/// Decides among the candidates for a role. A clear winner is used and recorded. A close call stops, and lists the
/// rivals with the option that chooses each.
/// </summary>
internal static class Contest
{
    /// <summary>A candidate with a lower score is never used.</summary>
    public const double Plausible = 0.5;

    /// <summary>A winner is clear when it leads by this much.</summary>
    public const double ClearLead = 0.1;

    private const int ListedRivals = 3;

    /// <summary>Null if no candidate is plausible.</summary>
    /// <param name="role">In an analyst's words, such as "crash id".</param>
    /// <param name="agree">Whether two candidates would give the same result, so that it does not matter which.</param>
    /// <exception cref="InputException">It is a close call.</exception>
    public static Candidate<T>? Decide<T>(
        Table table,
        string role,
        IEnumerable<Candidate<T>> candidates,
        Func<T, T, bool>? agree = null
    )
    {
        var ranked = candidates.OrderByDescending(candidate => candidate.Score).ToArray();
        if (ranked.Length == 0 || ranked[0].Score < Plausible)
        {
            table.Log?.Add(
                new Finding(table.File, role, Taken: null, "no column fits") { RunnersUp = Describe(ranked) }
            );
            return null;
        }

        var best = ranked[0];
        var close = ranked[1..].Where(rival => rival.Score >= Plausible && best.Score - rival.Score < ClearLead);
        var rivals = close.Where(rival => agree is null || !agree(best.Value, rival.Value)).ToArray();
        if (rivals.Length > 0)
        {
            throw CloseCall(table, role, [best, .. rivals.Take(ListedRivals)]);
        }

        if (table.Log is { } log)
        {
            var finding = Finding.Of(table, role, best.Columns, best.Evidence, best.Answers);
            log.Add(finding with { RunnersUp = Describe(ranked[1..]) });
        }

        return best;
    }

    /// <summary>Records columns that the user, or a publisher's profile, has named.</summary>
    public static void Named(Table table, string role, Column[] columns, params Answer[] answers) =>
        table.Log?.Add(Finding.Of(table, role, columns, "named by an option or by the publisher's profile", answers));

    private static InputException CloseCall<T>(Table table, string role, Candidate<T>[] rivals)
    {
        table.Log?.Add(
            new Finding(table.File, role, Taken: null, "it is a close call") { RunnersUp = Describe(rivals) }
        );

        var described = string.Join(" or ", rivals.Select(rival => $"{rival.Name} ({rival.Evidence})"));
        var fixes = string.Join(", or ", rivals.Select(rival => rival.Flags));
        return table.Error($"the {role} could be {described}. Choose with {fixes}.");
    }

    private static string[] Describe<T>(Candidate<T>[] rivals) =>
        [.. rivals.Take(ListedRivals).Select(rival => $"{rival.Name}: {rival.Evidence} ({rival.Flags})")];
}
