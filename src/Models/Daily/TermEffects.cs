using MathNet.Numerics.Distributions;
using RoadRisk.Models.Algebra;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Daily;

/// <param name="Change">A share of the day's mean.</param>
internal sealed record Effect(string Term, string Meaning, Estimate Change);

/// <summary>A model's coefficients as shares of a day's mean, so that both models are reported alike.</summary>
internal sealed class TermEffects(DailyJob job, IDailyModel model)
{
    /// <summary>Keeps the shares of a series with no crashes from being 0 / 0.</summary>
    private const double SmallestMean = 1e-9;

    private readonly Term[] terms = model.Design.Terms;
    private readonly double usualDay = Math.Max(SmallestMean, job.KnownDays().Average(day => job.Values[day] ?? 0));

    /// <summary>Of each term that describes a kind of day and could be estimated.</summary>
    public Effect[] Described()
    {
        var effects = new List<Effect>();
        foreach (var (index, term) in terms.Index())
        {
            if (term.Meaning.Length > 0 && model.Covariance[index, index] > 0)
            {
                var weights = new double[terms.Length];
                weights[index] = 1;
                effects.Add(new Effect(term.Name, term.Meaning, Change(weights)));
            }
        }

        return [.. effects];
    }

    /// <summary>From Monday, against the average day.</summary>
    public Estimate[] Weekdays()
    {
        var firstWeek = Enumerable.Range(0, DailyJob.Week).OrderBy(job.WeekdayOf);
        return [.. firstWeek.Select(day => ChangeOn(day, TermKind.Weekday, columnMean: 1.0 / DailyJob.Week))];
    }

    /// <summary>The season every so many days from the first. Empty without a season, or a year of days.</summary>
    public Estimate[] Year(int step)
    {
        if (!terms.Any(term => term.Kind == TermKind.Season) || job.Values.Length < DailyJob.Year)
        {
            return [];
        }

        var points = Enumerable.Range(0, DailyJob.Year / step + 1);
        return [.. points.Select(point => ChangeOn(point * step, TermKind.Season, columnMean: 0))];
    }

    /// <summary>What all the terms of one kind do on a day, against a day with their columns at their mean.</summary>
    private Estimate ChangeOn(int day, TermKind kind, double columnMean)
    {
        var weights = new double[terms.Length];
        for (var term = 0; term < terms.Length; term++)
        {
            if (terms[term].Kind == kind)
            {
                weights[term] = model.Design.Columns[term][day] - columnMean;
            }
        }

        return Change(weights);
    }

    /// <summary>What a weighted sum of the coefficients does, with its normal interval.</summary>
    private Estimate Change(double[] weights)
    {
        var covariances = new double[terms.Length];
        model.Covariance.Apply(weights, covariances);
        var variance = Math.Max(0, Lanes.Dot(weights, covariances));

        var mean = Lanes.Dot(weights, model.Coefficients);
        var reach = Normal.InvCDF(mean: 0, stddev: 1, Outcome.UpperTail) * Math.Sqrt(variance);
        return new Estimate(AsShare(mean), AsShare(mean - reach), AsShare(mean + reach));
    }

    private double AsShare(double change) => model.IsLogLinear ? Math.Exp(change) - 1 : change / usualDay;
}
