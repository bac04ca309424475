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
}
