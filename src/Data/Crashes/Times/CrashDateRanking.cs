using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Crashes.Times;

/// <summary>
/// Tells the crash's own date from those of its report, its entry, the last update, a birth or the export.
/// </summary>
internal sealed class CrashDateRanking
{
    /// <summary>The best has this score, and each rival is as far behind as the weights below put it.</summary>
    private const double TopScore = 0.9;

    // A usual name outweighs coming later, but not being in UTC beside a local date, or never varying.
    private const double UsualName = 0.45;
    private const double OtherEventName = -0.35;
    private const double Witnessed = 0.2;
    private const double ComesLater = -0.3;
    private const double Bunched = -0.6;
    private const double AgainstYear = -0.7;
    private const double UtcBesideLocal = -0.9;
    private const double Constant = -1.5;

    /// <summary>For a month in place of a day, and again for a year in place of a month.</summary>
    private const double Coarser = -0.5;

    /// <summary>For a column with no date at all, and in proportion for one with some.</summary>
    private const double Empty = -1.5;

    /// <summary>Numbers that only look like a date, against any other of the same fineness.</summary>
    private const double Guessed = -0.15;

    /// <summary>
    /// Records are loaded in batches, but a third of many crashes never fall on one day of a long span.
    /// </summary>
    private const double BunchedShare = 0.33;
    private const int FewestToBunch = 20;

    /// <summary>
    /// Reports and updates mostly follow within a year. What is earlier by more may be a licence's date.
    /// </summary>
    private const int LongestUsualDelayDays = 366;

    /// <summary>Dates of birth spread over decades, and a tenth of them come before any records of crashes.</summary>
    private const int FewestYearsOfBirths = 20;
    private const int FirstYearOfRecords = 1979;

    private readonly DateWitnesses witnesses;
    private readonly DateSource[] sources;

    public CrashDateRanking(Table table, DateOrder? order)
    {
        var finder = new DateSources(table, order);
        witnesses = finder.Witnesses;
        var plausible = finder.All().Where(source => !LooksLikeBirths(source) && !IsUnlikelyYear(source)).ToArray();
        sources = [.. plausible.Where(source => !plausible.Any(other => Refines(other, source)))];

        var weighed = Array.ConvertAll(sources, Weigh);
        var top = weighed.Select(candidate => candidate.Score).DefaultIfEmpty().Max();
        var scored = weighed.Select(candidate =>
            candidate with
            {
                Score = Math.Max(0, TopScore + candidate.Score - top),
            }
        );
        Candidates = [.. scored.OrderByDescending(candidate => candidate.Score)];
    }

    /// <summary>Best first.</summary>
    public Candidate<DateSource>[] Candidates { get; }

    public static bool GiveSameDays(DateSource first, DateSource second) =>
        first.Unit == second.Unit && first.Beside(second).All(row => row.Own.Date == row.Other.Date);

    /// <summary>Why the user should check this choice, if there is a reason.</summary>
    public string? DoubtAbout(DateSource source)
    {
        if (source.IsGuess)
        {
            return "only the look of the numbers says that they are the crash's date";
        }

        if (source.IsOfAnotherEvent)
        {
            return "by its name that is the date of something other than the crash";
        }

        if (!source.IsOfTheCrash && IsBunched(source))
        {
            return "many rows have the same day, as they would for the date of an export";
        }

        return EarlierThan(source) is { } earlier ? $"{NameOf(earlier)} has earlier dates" : null;
    }

    private static string NameOf(DateSource source) => Words.List(source.Parts.Select(part => part.Name));

    private static bool LooksLikeBirths(DateSource source) =>
        !source.IsOfTheCrash
        && source.Quantile(0.1).Year < FirstYearOfRecords
        && source.Quantile(0.9).Year - source.Quantile(0.1).Year >= FewestYearsOfBirths;

    /// <summary>The years in which vehicles were made trail far back.</summary>
    private static bool IsUnlikelyYear(DateSource source) =>
        source is { Unit: TimeUnit.Year, IsOfTheCrash: false }
        && !DateParts.IsEvenlySpread(source.Sample.Column, TimeUnit.Year);

    /// <summary>The finer one says all that the coarser one does, and more.</summary>
    private static bool Refines(DateSource finer, DateSource coarser)
    {
        if (finer.Unit >= coarser.Unit || finer.IsOfAnotherEvent)
        {
            return false;
        }

        var agreeing = finer.Beside(coarser).Count(row => coarser.Floor(row.Own) == row.Other);
        return agreeing >= DateParts.NearlyAll * coarser.Known.Length;
    }

    private static bool IsBunched(DateSource source) =>
        source.Unit == TimeUnit.Day
        && source.Known.Length >= FewestToBunch
        && source.Known.CountBy(time => time.Date).Max(day => day.Value) >= BunchedShare * source.Known.Length;

    /// <summary>Some one offset from UTC turns nearly all the stamps into the other's dates.</summary>
    private static bool IsLocalDateOf(DateSource local, DateSource stamps)
    {
        if (!stamps.IsUtc || local.IsUtc || local.Unit != TimeUnit.Day || local.IsOfAnotherEvent)
        {
            return false;
        }

        var rows = stamps.Beside(local);
        bool IsWithinAnHour((DateTime Own, DateTime Other) row, int hours) =>
            row.Own.AddHours(hours).Date == row.Other.Date || row.Own.AddHours(hours + 1).Date == row.Other.Date;

        // Summer time makes it one of two offsets, and the world's run from -12 hours to +14.
        var best = Enumerable.Range(-12, 26).Max(hours => rows.Count(row => IsWithinAnHour(row, hours)));
        return best >= DateParts.NearlyAll * stamps.Known.Length;
    }

    private static bool Follows(DateSource later, DateSource earlier)
    {
        if (later.Unit != earlier.Unit || IsLocalDateOf(later, earlier) || IsLocalDateOf(earlier, later))
        {
            return false;
        }

        var delays = later.Beside(earlier).Select(row => (row.Own.Date - row.Other.Date).Days).Order().ToArray();
        return 2 * delays.Length > later.Known.Length
            && delays.Count(days => days >= 0) >= DateParts.NearlyAll * delays.Length
            && delays.Count(days => days > 0) > delays.Count(days => days < 0)
            && delays[delays.Length / 2] <= LongestUsualDelayDays;
    }

    private DateSource? EarlierThan(DateSource source) =>
        Array.Find(sources, other => other.Varies && !other.IsOfAnotherEvent && Follows(source, other));

    private Candidate<DateSource> Weigh(DateSource source)
    {
        (double Weight, string Clause)[] points = [.. ForItself(source), .. AgainstRivals(source)];
        var evidence = string.Join("; ", points.Select(point => point.Clause).Where(clause => clause.Length > 0));
        return new Candidate<DateSource>(
            source,
            source.Parts,
            points.Sum(point => point.Weight),
            evidence,
            source.Sample.Answer
        );
    }

    private IEnumerable<(double Weight, string Clause)> ForItself(DateSource source)
    {
        var units = source.Unit == TimeUnit.Day ? "dates" : $"{source.Unit}s".ToLowerInvariant();
        yield return (Coarser * (source.Unit - TimeUnit.Day) + (source.IsGuess ? Guessed : 0), $"it holds {units}");

        var lacking = 1 - (double)source.Known.Length / source.Dates.Length;
        if (lacking > 1 - DateParts.NearlyAll)
        {
            yield return (Empty * lacking, $"{100 * lacking:F0}% of rows have none");
        }

        if (source.IsOfTheCrash)
        {
            yield return (UsualName, "it has a usual name");
        }
        else if (witnesses.AgainstYear(source.Dates) is { } year)
        {
            yield return (AgainstYear, $"it disagrees with {year.Name}");
        }

        if (source.IsOfAnotherEvent)
        {
            yield return (OtherEventName, "its name is that of another event");
        }

        Column?[] agreeing =
        [
            witnesses.OfYear(source.Dates),
            source.Unit <= TimeUnit.Month ? witnesses.OfMonth(source.Dates) : null,
            source.Unit == TimeUnit.Day ? witnesses.OfWeekday(source.Dates) : null,
        ];
        foreach (var witness in agreeing.OfType<Column>())
        {
            var isOwn = source.Parts.Any(part => part.Name == witness.Name);
            yield return (Witnessed, isOwn ? "" : $"it agrees with {witness.Name}");
        }
    }

    private IEnumerable<(double Weight, string Clause)> AgainstRivals(DateSource source)
    {
        var spread = sources.Where(other => other != source && other.Varies && !IsBunched(other));
        if (source.Unit != TimeUnit.Year && !source.Varies && spread.Any())
        {
            yield return (Constant, "it never varies");
        }
        else if (IsBunched(source) && spread.Any())
        {
            yield return (Bunched, "many rows have the same day");
        }

        if (Array.Find(sources, other => IsLocalDateOf(other, source)) is { } local)
        {
            yield return (UtcBesideLocal, $"it is in UTC, and {NameOf(local)} has the local date");
        }

        if (EarlierThan(source) is { } earlier)
        {
            yield return (ComesLater, $"it comes after {NameOf(earlier)}");
        }
    }
}
