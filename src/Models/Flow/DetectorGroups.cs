namespace RoadRisk.Models.Flow;

/// <summary>Splits a network into the groups that are fitted together.</summary>
internal static class DetectorGroups
{
    /// <summary>A sweep's cost grows with about the cube of a group's size.</summary>
    public const int MaxDetectors = 6;

    /// <summary>
    /// Linked detectors share a group. A larger web of them is covered by overlapping groups, so that each detector is forecast
    /// once, beside its own upstream detectors.
    /// </summary>
    /// <param name="detectors">Each has fewer than <see cref="MaxDetectors"/> upstream, all among them.</param>
    public static IEnumerable<Detector[]> Of(Detector[] detectors)
    {
        var (byName, seen) = (detectors.ToDictionary(detector => detector.Name), new HashSet<string>());
        var neighbours = detectors.SelectMany(detector => detector.Upstream.SelectMany(upstream => ((string, string)[])[(detector.Name, upstream), (upstream, detector.Name)])).ToLookup(link => link.Item1, link => link.Item2);
        foreach (var first in detectors.Where(detector => seen.Add(detector.Name)))
        {
            List<string> web = [first.Name], targets = [];
            for (var next = 0; next < web.Count; next++)
            {
                web.AddRange([.. neighbours[web[next]].Where(seen.Add)]);
            }

            string[] Members(IEnumerable<string> forecast) => [.. forecast.SelectMany(name => byName[name].Upstream.Append(name)).Distinct().Order(StringComparer.Ordinal)];
            foreach (var (index, name) in web.Index())
            {
                targets.Add(name);
                if (index + 1 == web.Count || Members([.. targets, web[index + 1]]).Length > MaxDetectors)
                {
                    yield return Array.ConvertAll(Members(targets), member => targets.Contains(member) ? byName[member] : byName[member] with { Upstream = [], IsForecast = false });
                    targets = [];
                }
            }
        }
    }
}
