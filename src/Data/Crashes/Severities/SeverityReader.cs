using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>Each row's severity: from words, from codes, or from counts of casualties.</summary>
internal static class SeverityReader
{
    public const string Role = "severity";

    /// <summary>How many values a message lists.</summary>
    private const int ListedValues = 8;

    /// <summary>Enough for the whole of any police scale.</summary>
    private const int ListedCodes = 15;

    /// <summary>Stands for a meaning that the user must look up.</summary>
    private const string Blank = "MEANING";

    /// <summary>With fewer fatal rows, they may outnumber the slight ones by chance.</summary>
    private const int TellingDeaths = 20;

    /// <summary>
    /// Goes by name alone, since a table of counts by severity has the same values as a table of crashes.
    /// </summary>
    public static bool HasSeverityColumn(Table table, CrashOptions options)
    {
        if (options.Severity is not { } names)
        {
            return SeverityColumns.Usual(table) is not null;
        }

        return (table.Find(names) ?? table.Find(names.Split(',')[0])) is not null;
    }

    /// <summary>Whether the table says anything of severity. It neither warns nor asks.</summary>
    public static bool Gives(CrashTable table)
    {
        try
        {
            var sources = SeveritySources.Find(table.Table with { Log = null }, table.Options);
            return !sources.IsEmpty || sources.Undeciphered is not null;
        }
        catch (InputException)
        {
            // Either a named column is in another table, or reading this one will put the question.
            var options = table.Options;
            string?[] named = [options.Severity, options.Killed, options.Serious, options.Slight, options.Injured];
            return named.OfType<string>().All(names => HasAnyOf(table.Table, names));
        }
    }

    public static Severity[] Read(
        CrashTable crashes,
        CrashOptions options,
        ICollection<string> choices,
        ICollection<string> warnings
    )
    {
        var table = crashes.Table;
        var sources = SeveritySources.Find(table, options);
        var doubts = Doubts(table, sources, options).ToArray();
        foreach (var doubt in doubts)
        {
            warnings.Add(doubt);
        }

        var isPlain = sources.IsEmpty || sources.Columns.SequenceEqual([SeverityColumns.Usual(table)]);
        if (!isPlain && options.Severity is null && !CasualtyCounts.AreNamedIn(options))
        {
            var names = Words.List(sources.Columns.Select(column => column.Name));
            choices.Add($"{table.File}: took the severity from {names}. If that is wrong, give --severity.");
        }

        table.Log?.Add(Describe(table, sources) with { Doubt = doubts.Length == 0 ? null : string.Join(' ', doubts) });
        return sources.Read(table.RowCount, row => CrashOf(crashes, row));
    }

    /// <summary>Reads <c>--severity-codes "1=fatal,2=serious"</c>. A repeated code keeps its first meaning.</summary>
    public static Dictionary<string, Severity> ParseCodes(string text) => SeverityCodes.Parse(text);

    private static bool HasAnyOf(Table table, string names)
    {
        var keys = names.Split(',').Append(names).Select(ColumnNames.Key);
        return table.FirstUsual([.. keys]) is not null;
    }

    /// <summary>The id and the date as one number, since some publishers use their ids again each year.</summary>
    private static long? CrashOf(CrashTable crashes, int row)
    {
        if (crashes.Id is not { } id || id.Codes[row] == Column.EmptyCode)
        {
            return null;
        }

        return (long)id.Codes[row] * int.MaxValue + (crashes.Time?.Column.Codes[row] ?? 0);
    }

    private static Finding Describe(Table table, SeveritySources sources)
    {
        if (sources.IsEmpty)
        {
            return new Finding(table.File, Role, Taken: null, "no column has labels or counts that can be read");
        }

        var labels = sources.Labels.Select(column => $"{column.Column.Name} has {Words.List(column.Readings())}");
        var evidence = string.Join("; ", labels.Concat(sources.Counts.Readings()));

        // A name with a comma in it cannot be given in a list.
        var canBeNamed = sources.Columns.Length == 1 || !sources.Columns.Any(column => column.Name.Contains(','));
        var earlier = table.Log?.Findings.FirstOrDefault(found => found.File == table.File && found.Role == Role);
        var finding = Finding.Of(table, Role, sources.Columns, evidence, canBeNamed ? sources.Answers : []);
        return finding with { RunnersUp = earlier?.RunnersUp ?? [] };
    }

    private static IEnumerable<string> Doubts(Table table, SeveritySources sources, CrashOptions options)
    {
        foreach (var labels in sources.Labels.Append(sources.Undeciphered).OfType<SeverityLabels>())
        {
            if (labels.Unread.Length > 0)
            {
                yield return UnreadValues(table, labels, sources);
            }

            if (IsUpsideDown(labels))
            {
                yield return $"{table.File}, column {labels.Column.Name}: its codes give more fatal rows than slight "
                    + "ones. If they run the other way, say what they mean with --severity-codes.";
            }
        }

        var siblings = sources.Labels.SelectMany(labels => SeverityColumns.Siblings(table, labels.Column));
        if (siblings.Except(sources.Columns).ToArray() is { Length: > 0 } unread)
        {
            var all = sources.Labels.Select(labels => labels.Column).Concat(unread).Select(column => column.Name);
            var fix = new Answer("severity", string.Join(',', all)).AsFlag();
            yield return $"{table.File}: did not read {Words.List(unread.Select(column => column.Name))}, which may "
                + $"give the severity of other people in each crash. To take the worst of all, give {fix}.";
        }

        if (sources.CodesInferredFrom is { } evidence)
        {
            yield return $"{table.File}, column {sources.Labels[0].Column.Name}: took its codes as {sources.Codes}, "
                + $"by {evidence}. If that is wrong, give --severity-codes.";
        }

        if (table.RowCount >= TellingDeaths && sources.Counts.AlwaysFatal is { } deaths)
        {
            yield return $"{table.File}, column {deaths.Name}: took it for the number killed, so every crash is fatal. "
                + "If it holds codes, name it with --severity, and say what they mean with --severity-codes.";
        }

        if (options.DatesOnly || sources.Undeciphered is not null)
        {
            yield break;
        }

        if (sources.IsEmpty)
        {
            yield return $"{table.File}: no column is recognised as the severity, so it is unknown. Name it with "
                + "--severity, or name counts of casualties with --killed, --serious, --slight or --injured.";
        }
        else if (sources.Labels.Length == 0 && !sources.Counts.Has(Severity.Fatal))
        {
            yield return $"{table.File}: no column is recognised as the number killed, so no crash is fatal. "
                + "Name it with --killed, or name a column of severities with --severity.";
        }
    }

    private static bool IsUpsideDown(SeverityLabels labels)
    {
        var fatal = labels.RowsWhere(meaning => meaning == Severity.Fatal);
        var slight = labels.RowsWhere(meaning => meaning == Severity.Slight);
        return labels.IsCoded && fatal >= TellingDeaths && slight > 0 && fatal > 2 * slight;
    }

    private static string UnreadValues(Table table, SeverityLabels labels, SeveritySources sources)
    {
        var siblings = SeverityColumns.Siblings(table, labels.Column).Except(sources.Columns);
        var unread = Array.ConvertAll(labels.Unread, code => labels.Column.Values[code]);
        var values = Words.List(unread.Select(Words.Quote), ListedValues);
        var rows = Words.Count(labels.RowsWhere(meaning => meaning is null), "row");

        // No meaning is suggested, since a guess that was pasted would give wrong numbers.
        var blanks = unread.Take(ListedCodes).Select(label => $"{label}={Blank}");
        string?[] codes = [.. blanks, sources.Codes];
        var fixedSources = sources with
        {
            Labels =
            [
                .. sources.Labels.Union([labels]),
                .. siblings.Select(column => new SeverityLabels(column, codes: [])),
            ],
            Codes = string.Join(',', codes.OfType<string>()),
        };
        var flags = string.Join(' ', fixedSources.Answers.Select(answer => answer.AsFlag()));
        return $"{table.File}, column {labels.Column.Name}: took {values} as an unknown severity, in {rows}. "
            + $"Look up what they mean, and give {flags} with each {Blank} replaced by one of "
            + $"{SeverityCodes.Meanings}.";
    }
}
