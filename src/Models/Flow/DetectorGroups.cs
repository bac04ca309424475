namespace RoadRisk.Models.Flow;

/// <summary>Splits a network into the groups that are fitted together.</summary>
internal static class DetectorGroups
{
    /// <summary>A sweep's cost grows with about the cube of a group's size.</summary>
    public const int MaxDetectors = 6;

    /// <summary>
    /// Linked detectors share a group. A larger web of them is covered by overlapping groups, so that each detector is
    /// forecast once, beside its own upstream detectors.
    /// </summary>
    /// <param name="detectors">Each has fewer than <see cref="MaxDetectors"/> upstream, all among them.</param>
    public static IEnumerable<Detector[]> Of(Detector[] detectors)
    {
        var byName = detectors.ToDictionary(detector => detector.Name);
        foreach (var web in Webs(detectors))
        {
            List<string> targets = [web[0]];
            foreach (var next in web.Skip(1))
            {
                if (Members([.. targets, next], byName).Length > MaxDetectors)
                {
                    yield return GroupOf(targets, byName);
                    targets = [];
                }

                targets.Add(next);
            }

            yield return GroupOf(targets, byName);
        }
    }

    /// <summary>
    /// The names in each connected part of the network, breadth first, so that neighbours stay close.
    /// </summary>
    private static IEnumerable<List<string>> Webs(Detector[] detectors)
    {
        var neighbours = LinksBothWays(detectors).ToLookup(link => link.From, link => link.To);
        HashSet<string> seen = [];
        foreach (var first in detectors)
        {
            if (!seen.Add(first.Name))
            {
                continue;
            }

            List<string> web = [first.Name];
            for (var visited = 0; visited < web.Count; visited++)
            {
                foreach (var neighbour in neighbours[web[visited]])
                {
                    if (seen.Add(neighbour))
                    {
                        web.Add(neighbour);
                    }
                }
            }

            yield return web;
        }
    }

    private static IEnumerable<(string From, string To)> LinksBothWays(Detector[] detectors)
    {
        foreach (var detector in detectors)
        {
            foreach (var upstream in detector.Upstream)
            {
                yield return (detector.Name, upstream);
                yield return (upstream, detector.Name);
            }
        }
    }

    /// <summary>The targets and their upstream detectors, in order of name.</summary>
    private static string[] Members(List<string> targets, Dictionary<string, Detector> byName)
    {
        var names = targets.SelectMany(name => byName[name].Upstream.Append(name));
        return [.. names.Distinct().Order(StringComparer.Ordinal)];
    }

    private static Detector[] GroupOf(List<string> targets, Dictionary<string, Detector> byName)
    {
        var members = Members(targets, byName).Select(name => byName[name]);
        return [.. members.Select(member => targets.Contains(member.Name) ? member : OnlyAsUpstream(member))];
    }

    private static Detector OnlyAsUpstream(Detector detector) => detector with { Upstream = [], IsForecast = false };
}
