using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>The columns of a regression, with what is unknown filled in from past years.</summary>
internal sealed class Design
{
    private const int NearDays = 10;

    private static readonly string[] Weekdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

    private readonly int fitted;

    public Design(DailyJob job, IEnumerable<Term> terms)
    {
        (fitted, Terms) = (job.FittedDays(), [.. terms]);
        Columns = Array.ConvertAll(Terms, Filled);
    }

    public Term[] Terms { get; }

    /// <summary>An unknown value is the average of the fitted years at that time of year.</summary>
    public double[][] Columns { get; }

    public static Term Constant(DailyJob job, string name) => new(name, TermKind.Level, Daily(job, _ => 1));

    /// <summary>Monday is the reference, as in the paper's equation 5.</summary>
    public static IEnumerable<Term> WeekdayTerms(DailyJob job) =>
        Enumerable.Range(1, 6).Select(weekday => new Term(Weekdays[weekday], TermKind.Weekday, Daily(job, day => WeekdayOf(job, day) == weekday ? 1 : 0)));

    /// <summary>From 0 on Monday.</summary>
    public static int WeekdayOf(DailyJob job, int day) => (job.First.DayNumber + day) % 7;

    /// <summary>
    /// The Fourier pairs of equation 4, sine then cosine. Time is 1 on the first day. The paper drops 29 February, which here lies
    /// halfway between its neighbours, so that every date keeps its place in the year.
    /// </summary>
    public static IEnumerable<Term> SeasonTerms(DailyJob job, int harmonics)
    {
        static double InYear(DateOnly date) => date.DayOfYear - (!DateTime.IsLeapYear(date.Year) || date.DayOfYear < 60 ? 0 : date.DayOfYear == 60 ? 0.5 : 1);
        var times = Daily(job, day => InYear(job.First.AddDays(day)) - InYear(job.First) + 1);
        return Enumerable.Range(1, harmonics).SelectMany(k => (Term[])
        [
            new($"sin{k}", TermKind.Season, Array.ConvertAll(times, time => double.SinPi(2 * k * time / DailyJob.Year))),
            new($"cos{k}", TermKind.Season, Array.ConvertAll(times, time => double.CosPi(2 * k * time / DailyJob.Year))),
        ]);
    }

    /// <summary>Equation 8, with time as a share of the way to the break so that the columns are of one size.</summary>
    public static IEnumerable<Term> TrendTerms(DailyJob job, int? firstLevelDay) => firstLevelDay is not { } end ? []
        : Enumerable.Range(0, 3).Select(power => new Term($"trend{power}", TermKind.Trend, Daily(job, day => day < end ? Math.Pow((day + 1.0) / end, power) : 0)));

    public static double[] Daily(DailyJob job, Func<int, double> value)
    {
        var values = new double[job.Values.Length];
        for (var day = 0; day < values.Length; day++)
        {
            values[day] = value(day);
        }

        return values;
    }

    public double[] Row(int day) => Array.ConvertAll(Columns, column => column[day]);

    /// <summary>The terms that are unknown on each day after the origin.</summary>
    public int[][] Unknown(int origin, int days) => [.. Enumerable.Range(origin + 1, days).Select(day => Enumerable.Range(0, Terms.Length).Where(term => double.IsNaN(Terms[term].Values[day])).ToArray())];

    /// <summary>How many days back lies the weather that a path borrows: about a whole number of years, so that spells stay together.</summary>
    public int DrawLag(RandomStream random) => (int)Math.Round(365.25 * (1 + (int)(random.Uniform() * Math.Max(1, fitted / DailyJob.Year))) + NearDays * (2 * random.Uniform() - 1));

    /// <summary>What borrowing the unknown terms from that far back adds to a day's prediction.</summary>
    public double Borrowed(int day, int lag, int[] unknown, ReadOnlySpan<double> coefficients)
    {
        var (source, sum) = (day - lag, 0.0);
        source += source < 0 ? DailyJob.Year : source >= fitted ? -DailyJob.Year * ((source - fitted) / DailyJob.Year + 1) : 0;
        foreach (var term in source >= 0 && source < fitted ? unknown : [])
        {
            sum += coefficients[term] * (Columns[term][source] - Columns[term][day]);
        }

        return sum;
    }

    private double[] Filled(Term term)
    {
        if (!Array.Exists(term.Values, double.IsNaN))
        {
            return term.Values;
        }

        static int Place(int day) => (int)(day % 365.25) % DailyJob.Year;
        var (sums, counts) = (new double[DailyJob.Year], new int[DailyJob.Year]);
        foreach (var day in Enumerable.Range(0, fitted).Where(day => !double.IsNaN(term.Values[day])))
        {
            for (var near = -NearDays; near <= NearDays; near++)
            {
                var place = (Place(day) + near + DailyJob.Year) % DailyJob.Year;
                (sums[place], counts[place]) = (sums[place] + term.Values[day], counts[place] + 1);
            }
        }

        var overall = sums.Sum() / Math.Max(1, counts.Sum());
        return [.. term.Values.Select((value, day) => !double.IsNaN(value) ? value : counts[Place(day)] > 0 ? sums[Place(day)] / counts[Place(day)] : overall)];
    }
}
