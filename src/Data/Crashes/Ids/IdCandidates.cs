using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Ids;

/// <summary>A column, or a pair of them, tried as the crash's id.</summary>
/// <param name="Codes">The same for rows with the same id, and 0 for a row with none.</param>
internal sealed record IdTrial(Column[] Parts, int[] Codes, IdScope Scope, Repeats Repeats)
{
    public IdHint Hint => IdNames.HintOf(Parts[0].Key);
}

/// <summary>
/// Scores a table's columns as the crash's id. In a table of people or vehicles, that is the column whose repeats
/// agree on when and where. In a table of crashes it has no repeats, and only its name or its look can tell it.
/// </summary>
internal sealed class IdCandidates
{
    // The scores are further apart than a clear lead, except that a usual name and the repeats are a close call.
    private const double UsualAndUncontested = 1;
    private const double BestRepeats = 0.85;
    private const double UsualButContested = 0.8;
    private const double NamedAndUnique = 0.7;
    private const double Fallback = 0.55;
    private const double Unfit = 0.3;

    /// <summary>Orders columns with one score by their names, without making either a clear winner.</summary>
    private const double StepPerRank = 0.001;

    /// <summary>A few rows of a crash may differ, where a time or a position was corrected in only one.</summary>
    private const double LeastAgreement = 0.95;

    /// <summary>Among the many pairs of columns that are tried, some would come near by chance.</summary>
    private const double LeastPairAgreement = 0.99;

    /// <summary>A repeat that disagrees joins two crashes, which is worse than leaving a row unjoined.</summary>
    private const int DisagreementCost = 10;

    /// <summary>With no name to go by, repeats must be this unlikely to have agreed by chance.</summary>
    private const double MostChance = 0.001;

    /// <summary>Where more of the rows than this share one time, a site's repeats agree nearly as well.</summary>
    private const double MostChanceOfOne = 0.75;

    /// <summary>With no name to go by, one or two groups of rows may be a coincidence or a default value.</summary>
    private const int FewestGroups = 3;

    /// <summary>A bus may hold more people, but the average crash does not.</summary>
    public const int MostRowsPerCrash = 20;

    /// <summary>A rival contests a usual name if it would merge this share of the rows more.</summary>
    private const double ContestingShare = 0.05;

    /// <summary>How many columns are tried with each other column, since each try is a pass over the rows.</summary>
    private const int MostPaired = 3;

    /// <summary>Fewer distinct values are codes for something, and no serial numbers.</summary>
    private const int FewestSerials = 10;

    /// <summary>In a long table, so are this many, and passing them over saves most of the work.</summary>
    private const int MostCodes = 30;

    /// <summary>A shorter value that happens not to repeat is as likely a count or a code.</summary>
    private const int ShortestUnnamedId = 3;

    private readonly CrashTable source;
    private readonly Occasions occasions;
    private readonly int rows;
    private readonly double chanceInFile;
    private readonly double chanceInYear;

    public IdCandidates(CrashTable source)
    {
        this.source = source;
        occasions = source.Occasions;
        rows = source.Table.RowCount;
        chanceInFile = occasions.Chance(IdScope.File);
        chanceInYear = occasions.Chance(IdScope.Year);

        var trials = OtherColumns().Where(MayBeId).OrderBy(IdNames.RankOf).Select(Try).Select(Completed).ToList();
        var proven = trials.FindAll(IsProven);
        if (proven.Count == 0 && occasions.Sharing(ids: null) > 0)
        {
            proven = Narrower(trials);
            trials.AddRange(proven);
        }

        var best = proven.OrderByDescending(Merit).ThenByDescending(trial => trial.Hint).FirstOrDefault();
        var usual = trials.Find(trial => trial.Hint == IdHint.Usual && IsFilled(trial));
        var scored = trials.Select(trial => Score(trial, proven.Contains(trial), best, usual));
        Ranked = [.. scored.OrderByDescending(candidate => candidate.Score)];
        Unproven = best is null ? trials.Where(MayBeSiteOrCrash).MaxBy(Merit) : null;
    }

    /// <summary>Best first.</summary>
    public Candidate<IdTrial>[] Ranked { get; }

    /// <summary>The best that is plausible, even in a close call.</summary>
    public IdTrial? Likeliest => Ranked is [{ Score: >= Contest.Plausible } best, ..] ? best.Value : null;

    /// <summary>A column whose repeats agree, but too few or too easily to tell a crash from a site.</summary>
    public IdTrial? Unproven { get; }

    /// <summary>Whether both would merge the same rows.</summary>
    public bool MergeAlike(IdTrial first, IdTrial second)
    {
        if (first.Repeats.Count == 0 && second.Repeats.Count == 0)
        {
            return true;
        }

        var merged = occasions.RepeatsOf(first.Codes, IdScope.Day).Count;
        var mergedByBoth = occasions.RepeatsOf(RowOrder.Combined(first.Codes, second.Codes), IdScope.Day).Count;
        return merged == mergedByBoth && merged == occasions.RepeatsOf(second.Codes, IdScope.Day).Count;
    }

    private static int Merit(IdTrial trial) => trial.Repeats.Agreeing - DisagreementCost * trial.Repeats.Disagreeing;

    private bool MayBeId(Column column)
    {
        var isVaried = column.Values.Length > Math.Clamp(rows / MostRowsPerCrash, FewestGroups, MostCodes);
        return IdNames.HintOf(column.Key) != IdHint.None || (isVaried && IdValues.LookLikeIds(column));
    }

    private static bool IsFilled(IdTrial trial) =>
        2 * trial.Codes.AsSpan().Count(Column.EmptyCode) <= trial.Codes.Length;

    private static string Evidence(IdTrial trial)
    {
        var repeats = trial.Repeats;
        if (repeats.Count == 0)
        {
            return "it differs in every row" + Within(trial.Scope);
        }

        return $"{repeats.Agreeing:N0} of its {repeats.Count:N0} repeats{Within(trial.Scope)} agree on when and where";
    }

    private static string Within(IdScope scope) =>
        scope switch
        {
            IdScope.Year => " within a year",
            IdScope.Day => " within a day",
            _ => "",
        };

    private IEnumerable<Column> OtherColumns()
    {
        var axes = source.Positions.SelectMany(pair => new[] { pair.East, pair.North });
        Column?[] taken = [source.Clock, .. source.Time?.Parts ?? [], .. axes];
        var names = taken.Select(column => column?.Name).ToHashSet();
        return source.Table.Columns.Where(column => !names.Contains(column.Name));
    }

    /// <summary>Ids may start again each year, which shows only where the dates tell a year's crashes apart.</summary>
    private IdTrial Try(Column column)
    {
        var codes = IdValues.SoundCodes(column);
        var isUnique = column.Values.Length > rows;
        var inFile = new IdTrial(
            [column],
            codes,
            IdScope.File,
            isUnique ? default : occasions.RepeatsOf(codes, IdScope.File)
        );
        if (inFile.Repeats.Disagreeing == 0)
        {
            return inFile;
        }

        var mayRestart = chanceInYear <= MostChanceOfOne || inFile.Hint != IdHint.None;
        return mayRestart ? Trial([column], codes, IdScope.Year) : inFile;
    }

    private IdTrial Trial(Column[] parts, int[] codes, IdScope scope) =>
        new(parts, codes, scope, occasions.RepeatsOf(codes, scope));

    /// <summary>A column that is called a crash's id, but that crashes share, may need its agency beside it.</summary>
    private IdTrial Completed(IdTrial trial)
    {
        if (trial.Hint < IdHint.Likely || trial.Repeats.Agreement >= LeastAgreement)
        {
            return trial;
        }

        // The rows of one crash may each have a time or a position of their own, but they keep to its day.
        if (2 * occasions.RepeatsOf(trial.Codes, IdScope.Day).Disagreeing > trial.Repeats.Disagreeing)
        {
            return trial;
        }

        // A person's own number would also end the disagreement, but by parting the rows that do belong together.
        var areCoincidences = trial.Repeats.Agreeing * DisagreementCost < trial.Repeats.Count;
        var pairs = Pairs(trial).Where(pair => areCoincidences || 2 * pair.Repeats.Agreeing >= trial.Repeats.Agreeing);
        return pairs.MaxBy(Merit) ?? trial;
    }

    /// <summary>
    /// The column with each other one that makes its repeats agree. Those with fewest values are first.
    /// </summary>
    private IEnumerable<IdTrial> Pairs(IdTrial trial)
    {
        var serial = trial.Parts[0];
        if (serial.Values.Length <= FewestSerials)
        {
            return [];
        }

        var others = OtherColumns()
            .Where(other => other.Values.Length > 2 && other.Values.Length < serial.Values.Length);
        return others
            .Where(other => !other.Codes.Contains(Column.EmptyCode))
            .OrderBy(other => other.Values.Length)
            .Select(other => Trial([serial, other], PairCodes(trial.Codes, other), trial.Scope))
            .Where(pair => pair.Repeats.Agreement >= LeastPairAgreement);
    }

    private int[] PairCodes(int[] serials, Column other)
    {
        var others = new int[rows];
        for (var row = 0; row < rows; row++)
        {
            others[row] = serials[row] == Column.EmptyCode ? Column.EmptyCode : other.Codes[row];
        }

        return RowOrder.Combined(serials, others);
    }

    /// <summary>Serial numbers that are unique only with another column, or else only within a day.</summary>
    private List<IdTrial> Narrower(List<IdTrial> trials)
    {
        var serials = trials
            .Where(trial =>
                trial.Parts.Length == 1 && trial.Repeats.Agreeing > 0 && occasions.Sharing(trial.Codes) == 0
            )
            .Where(trial => !occasions.FollowsPlace(trial.Codes, trial.Scope))
            .OrderByDescending(trial => trial.Parts[0].Values.Length)
            .Take(MostPaired)
            .ToArray();
        var paired = serials.SelectMany(serial => Pairs(serial).Where(IsProven).Take(1)).ToList();
        if (paired.Count > 0 || !source.HasDay)
        {
            return paired;
        }

        var daily = serials.Select(serial => Trial(serial.Parts, serial.Codes, IdScope.Day));
        return [.. daily.Where(trial => trial.Repeats.Disagreeing == 0 && IsProven(trial) && IsSerial(trial))];
    }

    /// <summary>Any attribute of a crash agrees within a day that has only one crash.</summary>
    private bool IsSerial(IdTrial trial) => trial.Hint != IdHint.None && occasions.SplitsADay(trial.Codes);

    /// <summary>Whether its repeats show it to be a crash's id.</summary>
    private bool IsProven(IdTrial trial)
    {
        if (!HasAgreeingRepeats(trial))
        {
            return false;
        }

        if (trial.Hint >= IdHint.Likely)
        {
            return true;
        }

        if (occasions.FollowsPlace(trial.Codes, trial.Scope) || occasions.FollowsDay(trial.Codes))
        {
            return false;
        }

        // A vehicle's id agrees too, but it leaves the other vehicles at the same minute and place.
        return trial.Hint == IdHint.General || (IsBeyondChance(trial) && !LeavesMinutesShared(trial));
    }

    private static bool HasAgreeingRepeats(IdTrial trial)
    {
        var repeats = trial.Repeats;

        // With many crashes a day and only the date to go by, most repeats of a district agree, but it comes back
        // daily.
        var staysAway = 2 * repeats.Disagreeing <= repeats.Groups;
        var isOfOneCrash = staysAway && repeats.Agreeing <= MostRowsPerCrash * repeats.Groups;
        return repeats.Agreeing > 0 && repeats.Agreement >= LeastAgreement && isOfOneCrash && IsFilled(trial);
    }

    private bool IsBeyondChance(IdTrial trial)
    {
        var chance = trial.Scope == IdScope.File ? chanceInFile : chanceInYear;
        var isUnlikely = Math.Pow(chance, trial.Repeats.Groups) <= MostChance && chance <= MostChanceOfOne;
        var isMoreThanDate = occasions.HasPlaces || occasions.HasMinutes || occasions.SplitsADay(trial.Codes);
        return trial.Repeats.Groups >= FewestGroups && isUnlikely && isMoreThanDate;
    }

    private bool MayBeSiteOrCrash(IdTrial trial) =>
        trial.Scope == IdScope.File
        && HasAgreeingRepeats(trial)
        && trial.Repeats.Groups >= FewestGroups
        && trial.Repeats.Agreeing >= ContestingShare * rows
        && !IsBeyondChance(trial);

    private Candidate<IdTrial> Score(IdTrial trial, bool isProven, IdTrial? best, IdTrial? usual)
    {
        var score = ScoreAsOther(trial, isProven, best);
        if (ReferenceEquals(trial, usual))
        {
            score = Math.Max(score, ScoreAsUsual(trial, best));
        }

        var answer = new Answer("id", string.Join(',', trial.Parts.Select(part => part.Name)));
        var rank = IdNames.RankOf(trial.Parts[0]);
        return new Candidate<IdTrial>(trial, trial.Parts, score - StepPerRank * rank, Evidence(trial), answer);
    }

    private double ScoreAsUsual(IdTrial trial, IdTrial? best)
    {
        if (best is null)
        {
            return UsualAndUncontested;
        }

        if (trial.Repeats.Agreement < LeastAgreement || IdValues.IsRowNumber(trial.Parts[0]))
        {
            return Fallback;
        }

        var isContested = best.Repeats.Agreeing - trial.Repeats.Agreeing >= ContestingShare * rows;
        return isContested ? UsualButContested : UsualAndUncontested;
    }

    private double ScoreAsOther(IdTrial trial, bool isProven, IdTrial? best)
    {
        // A vehicle's id joins only some of the rows that the crash's id joins.
        if (isProven && best is not null)
        {
            var isAsGood = Merit(trial) == Merit(best) && trial.Hint == best.Hint;
            return isAsGood ? BestRepeats : Fallback;
        }

        if (trial.Hint == IdHint.None)
        {
            return IsUnnamedId(trial) ? Fallback : Unfit;
        }

        if (!IsFilled(trial))
        {
            var isUsed = trial.Hint != IdHint.Likely && trial.Codes.AsSpan().ContainsAnyExcept(Column.EmptyCode);
            return isUsed ? Fallback : Unfit;
        }

        // An id is compared only within a date, so one that comes again on other dates does no harm.
        var isHarmless = trial.Repeats.Disagreeing <= trial.Repeats.Agreeing + rows / 2;
        if (trial.Hint == IdHint.General && isHarmless && !occasions.FollowsPlace(trial.Codes, trial.Scope))
        {
            return NamedAndUnique;
        }

        return trial.Repeats.Count == 0 && !LeavesMinutesShared(trial) ? NamedAndUnique : Unfit;
    }

    /// <summary>A row number is none, as it would join the rows of different files.</summary>
    private bool IsUnnamedId(IdTrial trial)
    {
        var column = trial.Parts[0];
        if (trial.Repeats.Count > 0 || rows < FewestSerials || !IsFilled(trial))
        {
            return false;
        }

        var isOfRows = column.IsUnnamed || IdNames.IsOfRows(column) || IdValues.IsRowNumber(column);
        var isLong = Array.TrueForAll(IdValues.SampleOf(column), id => id.Length >= ShortestUnnamedId);
        return !isOfRows && isLong && !LeavesMinutesShared(trial);
    }

    /// <summary>As a person's id does, whose rows are better merged by their minute and position.</summary>
    private bool LeavesMinutesShared(IdTrial trial) => occasions.HasMinutes && occasions.Sharing(trial.Codes) > 0;
}
