using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>
/// The names of sites, zones and detectors, which tables joined from several years' exports spell in several ways.
/// </summary>
internal static class NameSpellings
{
    /// <summary>
    /// Names that differ only in letter case become the commonest of them, unless two have a row for one time.
    /// </summary>
    public static Column Unify(string file, Column names, Column time, ICollection<string> warnings)
    {
        var groups = Enumerable
            .Range(0, names.Values.Length)
            .GroupBy(code => names.Values[code], StringComparer.OrdinalIgnoreCase)
            .Where(codes => codes.Count() > 1)
            .ToArray();
        if (groups.Length == 0)
        {
            return names;
        }

        var timesByName = names.Codes.Zip(time.Codes).ToLookup(row => row.First, row => row.Second);
        var spellings = names.Values.ToArray();
        var joined = new List<string>();
        var keptApart = new List<string>();
        foreach (var codes in groups)
        {
            var commonestFirst = codes
                .OrderByDescending(code => timesByName[code].Count())
                .ThenBy(code => names.Values[code], StringComparer.Ordinal)
                .Select(code => names.Values[code])
                .ToArray();
            if (ShareATime(codes, timesByName))
            {
                keptApart.AddRange(commonestFirst);
                continue;
            }

            joined.AddRange(commonestFirst);
            foreach (var code in codes)
            {
                spellings[code] = commonestFirst[0];
            }
        }

        Report(file, joined, keptApart, warnings);
        return names.Respelt(spellings);
    }

    /// <summary>
    /// The spelling that stands for each name of several files. Those that one file keeps apart stay apart.
    /// </summary>
    /// <param name="files">The names in each, with how many values each has there.</param>
    /// <param name="settled">Names that keep their spelling, however rare it is.</param>
    public static Dictionary<string, string> Across(
        IEnumerable<Dictionary<string, int>> files,
        string[] settled,
        ICollection<string> warnings
    )
    {
        // The settled names count as one more file, which outvotes the rest.
        var settledCounts = settled.ToDictionary(name => name, _ => int.MaxValue);
        var uses = files.Append(settledCounts).SelectMany(UsesIn);

        var spellings = new Dictionary<string, string>();
        var joined = new List<string>();
        foreach (var alike in uses.GroupBy(use => use.Name, StringComparer.OrdinalIgnoreCase))
        {
            var commonestFirst = CommonestFirst(alike);
            var hasOneSpellingPerFile = alike.CountBy(use => use.File).All(file => file.Value == 1);
            var isOneName = commonestFirst.Length > 1 && hasOneSpellingPerFile;
            if (isOneName)
            {
                joined.AddRange(commonestFirst);
            }

            foreach (var name in commonestFirst)
            {
                spellings[name] = isOneName ? commonestFirst[0] : name;
            }
        }

        Warn(warnings, joined, list => $"Took names that differ only in letter case from file to file as one: {list}.");
        return spellings;
    }

    private static bool ShareATime(IEnumerable<int> codes, ILookup<int, int> timesByName)
    {
        var times = codes.SelectMany(code => timesByName[code].Distinct());
        return times.CountBy(time => time).Any(time => time.Value > 1);
    }

    private static IEnumerable<Use> UsesIn(Dictionary<string, int> counts, int file) =>
        counts.Select(name => new Use(name.Key, Count: name.Value, file));

    private static string[] CommonestFirst(IEnumerable<Use> uses) =>
        uses.GroupBy(use => use.Name)
            .OrderByDescending(spelling => spelling.Sum(use => use.Count))
            .ThenBy(spelling => spelling.Key, StringComparer.Ordinal)
            .Select(spelling => spelling.Key)
            .ToArray();

    private static void Report(string file, List<string> joined, List<string> keptApart, ICollection<string> warnings)
    {
        Warn(warnings, joined, list => $"{file}: took names that differ only in letter case as one: {list}.");
        Warn(warnings, keptApart, list =>
            $"{file}: {list} differ only in letter case, and were kept apart, since they have rows for the same "
            + "times. If they are one, add those rows up."
        );
    }

    private static void Warn(ICollection<string> warnings, List<string> names, Func<string, string> message)
    {
        foreach (var warning in Words.About(names.Select(Words.Quote), message))
        {
            warnings.Add(warning);
        }
    }

    /// <summary>How many values one file has under one spelling.</summary>
    private readonly record struct Use(string Name, long Count, int File);
}
