using RoadRisk.Models;

namespace RoadRisk.Data.Tables;

/// <summary>The names of sites, zones and detectors, which tables joined from several years' exports spell in several ways.</summary>
internal static class NameSpellings
{
    /// <summary>Names that differ only in letter case become the commonest of them, unless two have a row for one time.</summary>
    public static Column Unify(string file, Column names, Column time, ICollection<string> warnings)
    {
        var alike = Enumerable.Range(0, names.Values.Length).GroupBy(code => names.Values[code], StringComparer.OrdinalIgnoreCase).Where(codes => codes.Count() > 1).ToArray();
        if (alike.Length == 0)
        {
            return names;
        }

        var (times, spellings, apart, joined) = (names.Codes.Zip(time.Codes).ToLookup(row => row.First, row => row.Second), names.Values.ToArray(), new List<string>(), new List<string>());
        foreach (var codes in alike)
        {
            int[] ordered = [.. codes.OrderByDescending(code => times[code].Count()).ThenBy(code => names.Values[code], StringComparer.Ordinal)];
            var clashes = codes.SelectMany(code => times[code].Distinct()).CountBy(moment => moment).Any(moment => moment.Value > 1);
            (clashes ? apart : joined).AddRange(ordered.Select(code => Words.Quote(names.Values[code])));
            Array.ForEach(clashes ? [] : ordered, code => spellings[code] = names.Values[ordered[0]]);
        }

        string[] messages =
        [
            .. Words.About(joined, list => $"{file}: took names that differ only in letter case as one: {list}."),
            .. Words.About(apart, list => $"{file}: {list} differ only in letter case, and were kept apart, since they have rows for the same times. If they are one, add those rows up."),
        ];
        Array.ForEach(messages, warnings.Add);
        return names.Respelt(spellings);
    }

    /// <summary>The spelling that stands for each name of several files. Those that one file keeps apart stay apart.</summary>
    /// <param name="files">The names in each, with how many values each has there.</param>
    /// <param name="settled">Names that keep their spelling, however rare it is.</param>
    public static Dictionary<string, string> Across(IEnumerable<Dictionary<string, int>> files, string[] settled, ICollection<string> warnings)
    {
        var uses = files.Append(settled.ToDictionary(name => name, _ => int.MaxValue)).SelectMany((names, file) => names.Select(name => (Name: name.Key, Count: (long)name.Value, File: file)));
        var (spellings, joined) = (new Dictionary<string, string>(), new List<string>());
        foreach (var alike in uses.GroupBy(use => use.Name, StringComparer.OrdinalIgnoreCase))
        {
            string[] ordered = [.. alike.GroupBy(use => use.Name).OrderByDescending(name => name.Sum(use => use.Count)).ThenBy(name => name.Key, StringComparer.Ordinal).Select(name => name.Key)];
            var isOne = ordered.Length > 1 && alike.CountBy(use => use.File).All(file => file.Value == 1);
            joined.AddRange(isOne ? ordered.Select(Words.Quote) : []);
            Array.ForEach(ordered, name => spellings[name] = isOne ? ordered[0] : name);
        }

        Array.ForEach([.. Words.About(joined, list => $"Took names that differ only in letter case from file to file as one: {list}.")], warnings.Add);
        return spellings;
    }
}
