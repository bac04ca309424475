using MathNet.Numerics.Statistics;
using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Flow;

/// <summary>
/// A detector's usual volume, for weekdays, Saturdays and Sundays apart. It is the smoothed mean of the other such
/// days, plus as much of their finer detail, and of this weekday's own departure, as best predicts each fitted day. So
/// fitted days depart from it as new ones will.
/// </summary>
/// <remarks>A slot is a step's place in its day.</remarks>
internal sealed class SmoothedProfile
{
    // The standard deviations of the Gaussian blurs, in minutes. DayParts says what each is for.
    private const double SmoothMinutes = 15;
    private const double CoarseMinutes = 30;
    private const double BriefDepartureMinutes = 25;
    private const double BroadDepartureMinutes = 120;

    /// <summary>A blur is cut off at this many standard deviations, beyond which lies about 1% of it.</summary>
    private const double BlurReach = 2.5;

    // A reading is pulled in to within this many of a count's standard deviations, plus this share, of the median.
    private const double OutlierSds = 3;
    private const double OutlierShare = 0.15;

    /// <summary>Of two readings, there is no telling which is the odd one.</summary>
    private const int FewestReadingsToTame = 3;

    /// <summary>The precision of each weight's normal prior, which is a standard deviation of about 0.22.</summary>
    private const double WeightPriorPrecision = 20;

    /// <summary>
    /// The means of those priors, in the order of <see cref="DayParts.Refinements"/>. Each refinement is noisy, so
    /// before any data only part of it is taken.
    /// </summary>
    private static readonly double[] WeightPriorMeans = [0.6, 0.4, 0.3, 0.3];

    private readonly TimeAxis axis;
    private readonly int season;

    /// <summary>Each fitted day's reading in each slot, or NaN.</summary>
    private readonly double[][] days;

    /// <summary>The days that have a reading.</summary>
    private readonly int[] knownDays;

    /// <summary>The blurred mean of all days, for the slots near which a day's peers have no reading.</summary>
    private readonly double[] fallback;

    private readonly Dictionary<int, DayParts> partsOfFittedDays = [];

    /// <summary>No fitted day is left out of a later day's parts, so they depend only on its day of the week.</summary>
    private readonly Dictionary<DayOfWeek, DayParts> partsOfLaterDays = [];

    /// <param name="fitted">They start at a midnight, and at least one is known.</param>
    public SmoothedProfile(double?[] fitted, TimeAxis axis)
    {
        this.axis = axis;
        season = TimeAxis.Day / axis.Minutes;
        days = [.. fitted.Chunk(season).Select(WholeDay)];
        TameOutliers();
        knownDays = [.. Enumerable.Range(0, days.Length).Where(day => Array.Exists(days[day], double.IsFinite))];

        var overall = fitted.Average() ?? 0;
        fallback = Blur(MeanOf(knownDays), CoarseMinutes, otherwise: _ => overall);
    }

    private enum DayKind
    {
        Weekday,
        Saturday,
        Sunday,
    }

    /// <summary>The usual volume at each of the first times, which may run on past the fitted ones.</summary>
    public double[] Volumes(int length)
    {
        var weights = FitWeights();
        var volumes = new double[length];
        for (var time = 0; time < length; time += season)
        {
            var parts = PartsOf(day: time / season);
            for (var slot = 0; slot < Math.Min(season, length - time); slot++)
            {
                volumes[time + slot] = parts.Volume(slot, weights);
            }
        }

        return volumes;
    }

    private static DayKind KindOf(DayOfWeek day) =>
        day switch
        {
            DayOfWeek.Saturday => DayKind.Saturday,
            DayOfWeek.Sunday => DayKind.Sunday,
            _ => DayKind.Weekday,
        };

    private static bool IsWeekday(DayOfWeek day) => KindOf(day) == DayKind.Weekday;

    private DayOfWeek DayOfWeekOf(int day) => axis[day * season].DayOfWeek;

    private double[] WholeDay(double?[] readings) =>
        [.. Enumerable.Range(0, season).Select(slot => readings.ElementAtOrDefault(slot) ?? double.NaN)];

    /// <summary>
    /// Readings far from the median of their kind of day, as in a closure or on a holiday, are pulled in.
    /// </summary>
    private void TameOutliers()
    {
        foreach (var daysOfKind in Enumerable.Range(0, days.Length).GroupBy(day => KindOf(DayOfWeekOf(day))))
        {
            for (var slot = 0; slot < season; slot++)
            {
                var readings = daysOfKind.Select(day => days[day][slot]).Where(double.IsFinite).ToArray();
                if (readings.Length < FewestReadingsToTame)
                {
                    continue;
                }

                var median = readings.Median();
                var reach = OutlierSds * Math.Sqrt(median + 1) + OutlierShare * median;
                foreach (var day in daysOfKind)
                {
                    days[day][slot] = Math.Clamp(days[day][slot], median - reach, median + reach);
                }
            }
        }
    }

    /// <summary>The posterior mean of a regression of each reading, less its smooth part, on its refinements.</summary>
    private double[] FitWeights()
    {
        var precision = Dense.Diagonal(Array.ConvertAll(WeightPriorMeans, _ => WeightPriorPrecision));
        var weights = Array.ConvertAll(WeightPriorMeans, mean => WeightPriorPrecision * mean);
        var regressors = new double[weights.Length];
        foreach (var day in knownDays)
        {
            var parts = PartsOf(day);
            for (var slot = 0; slot < season; slot++)
            {
                if (!double.IsFinite(days[day][slot]))
                {
                    continue;
                }

                for (var i = 0; i < regressors.Length; i++)
                {
                    regressors[i] = parts.Refinements[i][slot];
                }

                // A reading is taken to vary twice as much as a Poisson count, and to vary even where none is usual.
                var variance = 2 * parts.Smooth[slot] + 2;
                Lanes.AddScaled(weights, regressors, (days[day][slot] - parts.Smooth[slot]) / variance);
                for (var i = 0; i < regressors.Length; i++)
                {
                    Lanes.AddScaled(precision.Row(i), regressors, regressors[i] / variance);
                }
            }
        }

        precision.Factorise();
        precision.Solve(weights);
        return weights;
    }

    private DayParts PartsOf(int day) =>
        day < days.Length ? Cached(partsOfFittedDays, day, day) : Cached(partsOfLaterDays, DayOfWeekOf(day), day);

    private DayParts Cached<TKey>(Dictionary<TKey, DayParts> cache, TKey key, int day)
        where TKey : notnull
    {
        if (!cache.TryGetValue(key, out var parts))
        {
            parts = NewParts(day);
            cache[key] = parts;
        }

        return parts;
    }

    /// <summary>From the other days, so that a fitted day is predicted without its own readings.</summary>
    private DayParts NewParts(int day)
    {
        var dayOfWeek = DayOfWeekOf(day);
        var others = Array.FindAll(knownDays, other => other != day);
        var rough = MeanOf(PeersOf(dayOfWeek, others));
        var smooth = Blur(rough, SmoothMinutes, otherwise: slot => fallback[slot]);
        var coarse = Blur(smooth, CoarseMinutes, otherwise: _ => 0);
        var departure = DepartureOf(dayOfWeek, others, rough);

        return new DayParts(
            smooth,
            fineDetail: [.. rough.Zip(smooth, (sharp, blurred) => double.IsNaN(sharp) ? 0 : sharp - blurred)],
            peaks: [.. smooth.Zip(coarse, (sharp, blurred) => sharp - blurred)],
            briefDeparture: Blur(departure, BriefDepartureMinutes, otherwise: _ => 0),
            broadDeparture: Blur(departure, BroadDepartureMinutes, otherwise: _ => 0)
        );
    }

    /// <summary>The most alike days that there are. A lone day has only itself.</summary>
    private int[] PeersOf(DayOfWeek dayOfWeek, int[] others)
    {
        var sameKind = Array.FindAll(others, other => KindOf(DayOfWeekOf(other)) == KindOf(dayOfWeek));
        var samePartOfWeek = Array.FindAll(others, other => IsWeekday(DayOfWeekOf(other)) == IsWeekday(dayOfWeek));
        int[][] byLikeness = [sameKind, samePartOfWeek, others, knownDays];
        return byLikeness.First(peers => peers.Length > 0);
    }

    /// <summary>
    /// How far this day of the week is from its peers' mean, shrunk as if one more such day had not departed at all.
    /// It is NaN for Saturdays and Sundays, which are kinds of their own.
    /// </summary>
    private double[] DepartureOf(DayOfWeek dayOfWeek, int[] others, double[] peersMean)
    {
        var same = Array.FindAll(others, other => IsWeekday(dayOfWeek) && DayOfWeekOf(other) == dayOfWeek);
        return [.. MeanOf(same).Zip(peersMean, (own, usual) => (own - usual) * same.Length / (same.Length + 1))];
    }

    /// <summary>The mean of some days in each slot. NaN in a slot that none of them has.</summary>
    private double[] MeanOf(int[] chosenDays)
    {
        var means = new double[season];
        for (var slot = 0; slot < season; slot++)
        {
            var sum = 0.0;
            var count = 0;
            foreach (var day in chosenDays)
            {
                if (!double.IsNaN(days[day][slot]))
                {
                    sum += days[day][slot];
                    count++;
                }
            }

            means[slot] = sum / count;
        }

        return means;
    }

    /// <summary>A Gaussian kernel that wraps around midnight and passes over NaN.</summary>
    /// <param name="otherwise">The result in a slot that has only NaN within reach.</param>
    private double[] Blur(double[] values, double sdMinutes, Func<int, double> otherwise)
    {
        var sd = sdMinutes / axis.Minutes;
        var reach = (int)Math.Ceiling(BlurReach * sd);
        var shifts = Enumerable.Range(-reach, 2 * reach + 1);
        double[] kernel = [.. shifts.Select(shift => Math.Exp(-shift * shift / (2 * sd * sd)))];

        var blurred = new double[season];
        for (var slot = 0; slot < season; slot++)
        {
            var weightedSum = 0.0;
            var totalWeight = 0.0;
            for (var i = 0; i < kernel.Length; i++)
            {
                var value = values[(slot + i - reach + season) % season];
                if (!double.IsNaN(value))
                {
                    weightedSum += kernel[i] * value;
                    totalWeight += kernel[i];
                }
            }

            blurred[slot] = totalWeight > 0 ? weightedSum / totalWeight : otherwise(slot);
        }

        return blurred;
    }

    /// <summary>What one day's profile is made of. Each part has a value for every slot.</summary>
    /// <param name="smooth">The blurred mean of the day's peers.</param>
    /// <param name="fineDetail">What that blur took away.</param>
    /// <param name="peaks">What a coarser blur would take away next, so that adding it sharpens the peaks.</param>
    /// <param name="briefDeparture">This weekday's own departure, lightly blurred.</param>
    /// <param name="broadDeparture">The same, blurred over hours.</param>
    private sealed class DayParts(
        double[] smooth,
        double[] fineDetail,
        double[] peaks,
        double[] briefDeparture,
        double[] broadDeparture
    )
    {
        public double[] Smooth => smooth;

        public double[][] Refinements { get; } = [fineDetail, peaks, briefDeparture, broadDeparture];

        public double Volume(int slot, double[] weights)
        {
            var volume = smooth[slot];
            for (var i = 0; i < weights.Length; i++)
            {
                volume += weights[i] * Refinements[i][slot];
            }

            return Math.Max(0, volume);
        }
    }
}
