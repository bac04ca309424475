using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes.Severities;

/// <summary>
/// All that a table says of severity: its columns of labels, the most informative first, and its counts.
/// </summary>
/// <param name="Codes">As <c>--severity-codes</c> would give them.</param>
internal sealed record SeveritySources(SeverityLabels[] Labels, CasualtyCounts Counts, string? Codes)
{
    private const string ByRarity = "the column's name and how rare each code is";

    /// <summary>A column that is named as a severity but cannot be read, where it might have added something.</summary>
    public SeverityLabels? Undeciphered { get; private init; }

    /// <summary>What the codes were worked out from, where nobody gave them.</summary>
    public string? CodesInferredFrom { get; private init; }

    public bool IsEmpty => Labels.Length == 0 && Counts.IsEmpty;

    public Column[] Columns => [.. Labels.Select(labels => labels.Column), .. Counts.Columns];

    /// <summary>The options that give this reading.</summary>
    public Answer[] Answers
    {
        get
        {
            var answers = new List<Answer>();
            if (Labels.Length > 0)
            {
                answers.Add(new Answer("severity", string.Join(',', Labels.Select(labels => labels.Column.Name))));
            }

            answers.AddRange(Counts.Answers);
            if (Codes is not null)
            {
                answers.Add(new Answer("severity_codes", Codes));
            }

            return [.. answers];
        }
    }

    public static SeveritySources Find(Table table, CrashOptions options)
    {
        var codes = SeverityCodes.Parse(options.SeverityCodes ?? "");
        var areCountsNamed = CasualtyCounts.AreNamedIn(options);
        if (options.Severity is { } names)
        {
            var columns = table.NamedAll(names, "--severity");
            var named = Array.ConvertAll(columns, column => new SeverityLabels(column, codes));
            var beside = areCountsNamed ? CasualtyCounts.Find(table, options) : CasualtyCounts.None;
            var given = new SeveritySources(named, beside.ConsistentWith(named), options.SeverityCodes);
            var isBare = options.SeverityCodes is null && named is [{ Classes: 0, Unread.Length: > 0 }];
            return isBare && ThreeStepCodes.Of(named[0]) is { } usual
                ? given.WithCodes(named[0], usual, ByRarity)
                : given;
        }

        // Named counts are the whole answer, unless they leave the deaths to another column.
        var counts = CasualtyCounts.Find(table, options);
        if (areCountsNamed && counts.Has(Severity.Fatal))
        {
            return new SeveritySources([], counts, options.SeverityCodes);
        }

        var hasGradedCounts = counts.Has(Severity.Serious);
        var labels = SeverityColumns.Find(table, codes, hasGradedCounts);
        var found = new SeveritySources(labels, counts.ConsistentWith(labels), options.SeverityCodes);
        var isGraded = hasGradedCounts || labels.Any(column => column.IsGraded || column.IsCoded);
        return isGraded ? found : found.WithBareCodes(table);
    }

    /// <summary>Each row's worst severity in any source. A graded injury replaces one that is not graded.</summary>
    /// <param name="crashOf">Equal for the rows of one crash. Null if that cannot be told.</param>
    public Severity[] Read(int rowCount, Func<int, long?> crashOf)
    {
        var severities = new Severity[rowCount];
        if (!Counts.IsEmpty)
        {
            for (var row = 0; row < rowCount; row++)
            {
                severities[row] = Counts.SeverityAt(row);
            }
        }

        foreach (var labels in Labels)
        {
            Add(labels, severities, skipped: labels.OnlyDeniesDeath());
        }

        // A bare "not fatal" is taken for an injury only where nothing else is known.
        foreach (var labels in Labels)
        {
            FillUnknown(labels, severities);
        }

        if (Labels is [{ IsGraded: true } finest, ..] && Columns.Length > 1)
        {
            DeferToGradedRows(finest, severities, crashOf);
        }

        return severities;
    }

    private static void Add(SeverityLabels labels, Severity[] severities, bool[] skipped)
    {
        foreach (var (row, code) in labels.Column.Codes.Index())
        {
            if (!skipped[code] && labels.Meanings[code] is { } severity && Rank(severity) > Rank(severities[row]))
            {
                severities[row] = severity;
            }
        }
    }

    private static void FillUnknown(SeverityLabels labels, Severity[] severities)
    {
        foreach (var (row, code) in labels.Column.Codes.Index())
        {
            if (severities[row] == Severity.Unknown)
            {
                severities[row] = labels.Meanings[code] ?? Severity.Unknown;
            }
        }
    }

    /// <summary>Between rows an ungraded injury may be the worse. Within a row it only says less.</summary>
    private static Severity Rank(Severity severity) =>
        severity switch
        {
            Severity.Injury => Severity.Slight,
            Severity.Slight => Severity.Injury,
            _ => severity,
        };

    /// <summary>
    /// An unhurt person's row in an "injury crash" has that class, which would outrank the slight injury that is the
    /// reason for it. So it yields wherever another row of the crash has a slight injury.
    /// </summary>
    private static void DeferToGradedRows(SeverityLabels finest, Severity[] severities, Func<int, long?> crashOf)
    {
        Severity OwnAt(int row) => finest.Meanings[finest.Column.Codes[row]] ?? Severity.Unknown;

        var rows = Enumerable.Range(0, severities.Length);
        var borrowed = rows.Where(row => severities[row] == Severity.Injury && OwnAt(row) < Severity.Slight).ToArray();
        if (borrowed.Length == 0)
        {
            return;
        }

        var slight = rows.Where(row => severities[row] == Severity.Slight).Select(crashOf).ToHashSet();
        foreach (var row in borrowed)
        {
            if (crashOf(row) is { } crash && slight.Contains(crash))
            {
                severities[row] = Severity.Slight;
            }
        }
    }

    private SeveritySources WithBareCodes(Table table)
    {
        var bare = SeverityColumns.Undeciphered(table, Counts);
        if (bare is null || Columns.Contains(bare.Column))
        {
            return this;
        }

        var inferred = Labels.Length == 0 && Codes is null ? WithInferredCodes(bare, table) : null;
        return inferred ?? this with { Undeciphered = bare };
    }

    /// <summary>
    /// Counts of casualties decide where there are any. Failing those, only a usual name vouches for a scale.
    /// </summary>
    private SeveritySources? WithInferredCodes(SeverityLabels bare, Table table)
    {
        if (ConfirmedCodes.Of(bare, Counts) is { } confirmed)
        {
            return WithCodes(bare, confirmed, "the counts of casualties and the rarest injury");
        }

        var isVouchedFor = !Counts.Has(Severity.Fatal) && bare.Column == SeverityColumns.Usual(table);
        if (isVouchedFor && ThreeStepCodes.Of(bare) is { } usual)
        {
            return WithCodes(bare, usual, ByRarity);
        }

        return null;
    }

    private SeveritySources WithCodes(SeverityLabels bare, string codes, string evidence)
    {
        var labels = new SeverityLabels(bare.Column, SeverityCodes.Parse(codes));
        return this with { Labels = [labels], Codes = codes, CodesInferredFrom = evidence };
    }
}
