using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Daily;

/// <summary>The columns of a regression, with what is unknown filled in from past years.</summary>
internal sealed class Design
{
    /// <summary>Dates this many days to either side count as the same time of year.</summary>
    private const int NearDays = 10;

    /// <summary>With leap days, so that a time of year does not slip over a long series.</summary>
    private const double MeanYear = 365.25;

    private readonly int fittedDays;

    public Design(DailyJob job, Term[] terms)
    {
        fittedDays = job.FittedDays();
        Terms = terms;
        Columns = Array.ConvertAll(terms, Filled);
    }

    public Term[] Terms { get; }

    /// <summary>An unknown value is the average of the fitted years at that time of year.</summary>
    public double[][] Columns { get; }

    public double[] Row(int day) => Array.ConvertAll(Columns, column => column[day]);

    /// <summary>A row for each of so many days from the first.</summary>
    public Dense Rows(int first, int days) => Dense.Of(days, Terms.Length, (row, term) => Columns[term][first + row]);

    /// <summary>The terms that are unknown on each day after the origin.</summary>
    public int[][] Unknown(int origin, int days) => [.. Enumerable.Range(origin + 1, days).Select(UnknownOn)];

    /// <summary>
    /// How many days back lies the weather that a path borrows: about a whole number of years. A path keeps one lag, so
    /// that spells stay together.
    /// </summary>
    public int DrawLag(RandomStream random)
    {
        var fittedYears = Math.Max(1, fittedDays / DailyJob.Year);
        var yearsBack = 1 + (int)(random.Uniform() * fittedYears);
        var jitter = NearDays * (2 * random.Uniform() - 1);
        return (int)Math.Round(MeanYear * yearsBack + jitter);
    }

    /// <summary>What borrowing the unknown terms from that far back adds to a day's prediction.</summary>
    public double Borrowed(int day, int lag, int[] unknown, ReadOnlySpan<double> coefficients)
    {
        // A day that was not fitted is moved by whole years towards those that were.
        var source = day - lag;
        if (source < 0)
        {
            source += DailyJob.Year;
        }
        else if (source >= fittedDays)
        {
            var yearsBeyond = (source - fittedDays) / DailyJob.Year + 1;
            source -= DailyJob.Year * yearsBeyond;
        }

        if (source < 0 || source >= fittedDays)
        {
            return 0;
        }

        var sum = 0.0;
        foreach (var term in unknown)
        {
            sum += coefficients[term] * (Columns[term][source] - Columns[term][day]);
        }

        return sum;
    }

    /// <summary>From 0 to 364.</summary>
    private static int TimeOfYear(int day) => (int)(day % MeanYear) % DailyJob.Year;

    private int[] UnknownOn(int day) =>
        [.. Enumerable.Range(0, Terms.Length).Where(term => double.IsNaN(Terms[term].Values[day]))];

    private double[] Filled(Term term)
    {
        if (!Array.Exists(term.Values, double.IsNaN))
        {
            return term.Values;
        }

        var usual = UsualByTimeOfYear(term.Values);
        return [.. term.Values.Select((value, day) => double.IsNaN(value) ? usual[TimeOfYear(day)] : value)];
    }

    /// <summary>The mean of the known fitted values near each time of year, or of all where none is near.</summary>
    private double[] UsualByTimeOfYear(double[] values)
    {
        var sums = new double[DailyJob.Year];
        var counts = new int[DailyJob.Year];
        for (var day = 0; day < fittedDays; day++)
        {
            if (double.IsNaN(values[day]))
            {
                continue;
            }

            for (var offset = -NearDays; offset <= NearDays; offset++)
            {
                var near = (TimeOfYear(day) + offset + DailyJob.Year) % DailyJob.Year;
                sums[near] += values[day];
                counts[near]++;
            }
        }

        var overall = sums.Sum() / Math.Max(1, counts.Sum());
        return [.. sums.Zip(counts, (sum, count) => count > 0 ? sum / count : overall)];
    }
}
