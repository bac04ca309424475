using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>A detector's usual volume at each time, from its fitted readings only.</summary>
internal static class Profiles
{
    /// <summary>The weights of the four refinements in <see cref="Smoothed"/> before any data.</summary>
    private static readonly double[] UsualWeights = [0.6, 0.4, 0.3, 0.3];

    /// <summary>The paper's: the mean at each time of day.</summary>
    public static double[] Mean(double?[] fitted, int season, int length)
    {
        var (slots, overall) = (fitted.Index().Where(reading => reading.Item is not null).GroupBy(reading => reading.Index % season).ToDictionary(slot => slot.Key, slot => slot.Average(reading => reading.Item ?? 0)), fitted.Average() ?? 0);
        return [.. Enumerable.Range(0, length).Select(time => slots.GetValueOrDefault(time % season, overall))];
    }

    /// <summary>
    /// For weekdays, Saturdays and Sundays apart. It is the smoothed mean of the other such days, plus as much of their finer
    /// detail, and of this weekday's own departure, as best predicts each fitted day. So fitted days depart from it as new ones will.
    /// </summary>
    public static double[] Smoothed(double?[] fitted, TimeAxis axis, int length)
    {
        var season = TimeAxis.Day / axis.Minutes;
        var days = Tamed([.. fitted.Chunk(season).Select(day => Enumerable.Range(0, season).Select(slot => day.ElementAtOrDefault(slot) ?? double.NaN).ToArray())], day => KindOf(axis[day * season].DayOfWeek));
        var known = Enumerable.Range(0, days.Length).Where(day => Array.Exists(days[day], double.IsFinite)).ToArray();
        var (cache, overall) = (new Dictionary<int, double[][]>(), fitted.Average() ?? 0);
        var everyDay = Blur(Average(days, known, season), 30.0 / axis.Minutes, _ => overall);
        double[][] Parts(int day)
        {
            var (weekday, others) = (axis[day * season].DayOfWeek, Array.FindAll(known, other => other != day));
            int[] Like(Func<DayOfWeek, bool> matches) => Array.FindAll(others, other => matches(axis[other * season].DayOfWeek));
            var peers = ((int[][])[Like(other => KindOf(other) == KindOf(weekday)), Like(other => KindOf(other) > 0 == KindOf(weekday) > 0), others, known]).First(some => some.Length > 0);
            var (same, rough) = (KindOf(weekday) == 0 ? Like(other => other == weekday) : [], Average(days, peers, season));
            var smooth = Blur(rough, 15.0 / axis.Minutes, slot => everyDay[slot]);
            double[] departure = [.. Average(days, same, season).Zip(rough, (own, usual) => (own - usual) * same.Length / (same.Length + 1))];
            return
            [
                smooth, [.. rough.Zip(smooth, (fine, coarse) => double.IsNaN(fine) ? 0 : fine - coarse)], [.. smooth.Zip(Blur(smooth, 30.0 / axis.Minutes, _ => 0), (fine, coarse) => fine - coarse)],
                Blur(departure, 25.0 / axis.Minutes, _ => 0), Blur(departure, 120.0 / axis.Minutes, _ => 0),
            ];
        }

        double[][] Of(int day) => (day < days.Length ? day : -1 - (int)axis[day * season].DayOfWeek) is var key && cache.TryGetValue(key, out var parts) ? parts : cache[key] = Parts(day);
        var (normal, weights) = (Dense.Diagonal(20, 20, 20, 20), Array.ConvertAll(UsualWeights, weight => 20 * weight));
        foreach (var (day, slot) in known.SelectMany(day => Enumerable.Range(0, season).Where(slot => double.IsFinite(days[day][slot])).Select(slot => (day, slot))))
        {
            var parts = Of(day);
            double[] row = [parts[1][slot], parts[2][slot], parts[3][slot], parts[4][slot]];
            Lanes.AddScaled(weights, row, (days[day][slot] - parts[0][slot]) / (2 * parts[0][slot] + 2));
            for (var i = 0; i < row.Length; i++)
            {
                Lanes.AddScaled(normal.Row(i), row, row[i] / (2 * parts[0][slot] + 2));
            }
        }

        normal.Factorise();
        normal.Solve(weights);
        return [.. Enumerable.Range(0, (length + season - 1) / season).Select(Of).SelectMany(parts => parts[0].Select((smooth, slot) =>
            Math.Max(0, smooth + weights[0] * parts[1][slot] + weights[1] * parts[2][slot] + weights[2] * parts[3][slot] + weights[3] * parts[4][slot]))).Take(length)];
    }

    /// <summary>The spread at each time, up to a factor: that of a count, plus a share of the volume that is chosen by likelihood.</summary>
    public static double[] Spread(double?[] fitted, double[] profile)
    {
        static double Variance(double mean, double share) => mean + 1 + share * share * mean * mean;
        var errors = fitted.Zip(profile).Where(reading => reading.First is not null).Select(reading => (Mean: reading.Second, Square: Math.Pow(reading.First.GetValueOrDefault() - reading.Second, 2))).ToArray();
        var best = ((double[])[0, 0.03, 0.06, 0.1, 0.2]).MinBy(share => Math.Log(errors.Average(error => error.Square / Variance(error.Mean, share))) + errors.Average(error => Math.Log(Variance(error.Mean, share))));
        return Array.ConvertAll(profile, mean => Math.Sqrt(Variance(mean, best)));
    }

    private static int KindOf(DayOfWeek day) => day switch { DayOfWeek.Saturday => 1, DayOfWeek.Sunday => 2, _ => 0 };

    /// <summary>Readings far from the median of their kind of day, as in a closure or on a holiday, are pulled in.</summary>
    private static double[][] Tamed(double[][] days, Func<int, int> kindOf)
    {
        foreach (var (kind, slot) in Enumerable.Range(0, days.Length).GroupBy(kindOf).SelectMany(kind => days[0].Select((_, slot) => (kind, slot))))
        {
            if (kind.Select(day => days[day][slot]).Where(double.IsFinite).ToArray() is { Length: > 2 } readings && readings.Median() is var median && 3 * Math.Sqrt(median + 1) + 0.15 * median is var reach)
            {
                kind.ToList().ForEach(day => days[day][slot] = Math.Clamp(days[day][slot], median - reach, median + reach));
            }
        }

        return days;
    }

    /// <summary>NaN at a time of day that none of them has.</summary>
    private static double[] Average(double[][] days, int[] chosen, int season)
    {
        var means = new double[season];
        for (var slot = 0; slot < season; slot++)
        {
            var (sum, count) = (0.0, 0);
            foreach (var day in chosen)
            {
                (sum, count) = double.IsNaN(days[day][slot]) ? (sum, count) : (sum + days[day][slot], count + 1);
            }

            means[slot] = sum / count;
        }

        return means;
    }

    /// <summary>A Gaussian kernel that wraps around midnight and passes over NaN.</summary>
    private static double[] Blur(double[] values, double sd, Func<int, double> otherwise)
    {
        var (reach, blurred) = ((int)Math.Ceiling(2.5 * sd), new double[values.Length]);
        double[] kernel = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(shift => Math.Exp(-shift * shift / (2 * sd * sd)))];
        for (var slot = 0; slot < values.Length; slot++)
        {
            var (sum, total) = (0.0, 0.0);
            for (var i = 0; i < kernel.Length; i++)
            {
                (sum, total) = values[(slot + i - reach + values.Length) % values.Length] is var value && double.IsNaN(value) ? (sum, total) : (sum + kernel[i] * value, total + kernel[i]);
            }

            blurred[slot] = total > 0 ? sum / total : otherwise(slot);
        }

        return blurred;
    }
}
