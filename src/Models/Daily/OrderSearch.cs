namespace RoadRisk.Models.Daily;

/// <summary>One fitted choice of the paper's model.</summary>
/// <param name="Break">The first day after the trend, if it has one.</param>
/// <param name="Free">What <see cref="ArmaOrder.Coefficients"/> takes.</param>
internal sealed record Candidate(
    int Variant,
    int Harmonics,
    int? Break,
    ArmaOrder Order,
    double[] Free,
    double LogLikelihood,
    double Bic
);

/// <summary>The paper's choice of harmonics, ARMA orders and trend by BIC, for each of its variants.</summary>
internal static class OrderSearch
{
    // The paper's three variants.
    private const int WithWeather = 1;
    private const int WithoutWeather = 2;
    private const int WithFurtherTerms = 3;

    /// <summary>Every order with p + q up to this is tried.</summary>
    private const int MaxOrder = 5;

    /// <summary>The same with under two years, which support fewer coefficients.</summary>
    private const int MaxOrderOfShortSeries = 2;

    /// <summary>In the log-likelihood. It is near enough to rank candidates by BIC.</summary>
    private const double RoughTolerance = 2e-3;

    /// <summary>For each variant's best candidate, whose coefficients may be published.</summary>
    private const double FineTolerance = 1e-9;

    /// <summary>The free number of a first AR coefficient near 0.98, which has a long memory.</summary>
    private const double LongMemoryAr = 2.2;

    /// <summary>That of a first MA coefficient near −0.88, which nearly cancels it.</summary>
    private const double LongMemoryMa = 1.4;

    public static ArmaOrder[] Orders(DailyJob job)
    {
        if (job.Limits.Order is { } given)
        {
            return [given];
        }

        var largest = job.Years() < 2 ? MaxOrderOfShortSeries : MaxOrder;
        var orders = new List<ArmaOrder>();
        for (var total = 0; total <= largest; total++)
        {
            for (var q = 0; q <= total; q++)
            {
                orders.Add(new ArmaOrder(total - q, q));
            }
        }

        return [.. orders];
    }

    /// <summary>
    /// The first has the weather, the second none, and the third has further terms too. One that would repeat another
    /// is left out.
    /// </summary>
    public static int[] Variants(DailyJob job)
    {
        if (job.Limits.Variant is { } given)
        {
            return [given];
        }

        var variants = new List<int>();
        if (job.Terms.Any(term => term.Kind == TermKind.Weather))
        {
            variants.Add(WithWeather);
        }

        variants.Add(WithoutWeather);
        if (job.Terms.Any(term => term.Kind == TermKind.Further))
        {
            variants.Add(WithFurtherTerms);
        }

        return [.. variants];
    }

    /// <summary>The harmonics come last, so that one fit says what each further pair would gain.</summary>
    public static Design DesignOf(DailyJob job, int variant, int harmonics, int? trendBreak)
    {
        Term[] terms =
        [
            TimeTerms.Constant(job, "intercept"),
            .. TimeTerms.Weekdays(job),
            .. TimeTerms.Trend(job, trendBreak),
            .. job.Terms.Where(term => IsInVariant(term, variant)),
            .. TimeTerms.Season(job, harmonics),
        ];
        return new Design(job, terms);
    }

    /// <summary>The best of one order for each variant.</summary>
    public static Candidate[] Fit(DailyJob job, ArmaOrder order)
    {
        var harmonics = Harmonics(job);
        var candidates = new List<Candidate>();
        foreach (var trendBreak in Breaks(job))
        {
            var starts = Starts(order);
            foreach (var variant in Variants(job))
            {
                var widest = DesignOf(job, variant, harmonics[^1], trendBreak).Columns;
                var unfitted = new Candidate(
                    variant,
                    harmonics[0],
                    trendBreak,
                    order,
                    Free: [],
                    LogLikelihood: 0,
                    Bic: 0
                );
                var fits = starts.Select(start => FitFrom(job, widest, unfitted with { Free = start }, RoughTolerance));
                var best = fits.OrderBy(fit => fit.Bic).First();
                candidates.Add(best);

                var likeliest = LikeliestHarmonics(job, widest, best);
                if (likeliest != best.Harmonics)
                {
                    candidates.Add(FitFrom(job, widest, best with { Harmonics = likeliest }, RoughTolerance));
                }

                // The next variant has much the same errors, so it starts from this one's maximum.
                starts = [best.Free];
            }
        }

        return [.. candidates.OrderBy(candidate => candidate.Bic).DistinctBy(candidate => candidate.Variant)];
    }

    /// <summary>Adds every number of harmonics at each variant's best order.</summary>
    /// <returns>The whole table, best first.</returns>
    public static Candidate[] Finish(DailyJob job, IEnumerable<Candidate> candidates)
    {
        var all = candidates.OrderBy(candidate => candidate.Bic).ToList();
        var bestOfEachVariant = all.DistinctBy(candidate => candidate.Variant).ToArray();
        foreach (var best in bestOfEachVariant)
        {
            var widest = DesignOf(job, best.Variant, Harmonics(job)[^1], best.Break).Columns;
            all.Remove(best);
            foreach (var harmonics in Harmonics(job))
            {
                var tolerance = harmonics == best.Harmonics ? FineTolerance : RoughTolerance;
                all.Add(FitFrom(job, widest, best with { Harmonics = harmonics }, tolerance));
            }
        }

        return [.. all.OrderBy(candidate => candidate.Bic)];
    }

    private static bool IsInVariant(Term term, int variant) =>
        term.Kind switch
        {
            TermKind.Weather => variant != WithoutWeather,
            TermKind.Further => variant == WithFurtherTerms,
            _ => false,
        };

    /// <summary>The numbers of Fourier pairs to try, rising. The paper has at least five, given the years.</summary>
    private static int[] Harmonics(DailyJob job)
    {
        if (job.Limits.Harmonics is { } given)
        {
            return [given];
        }

        return job.Years() switch
        {
            0 => [0],
            1 => [1, 2, 3],
            _ => [5, 6, 7, 8, 9, 10],
        };
    }

    /// <summary>The breaks to try, where null is no trend.</summary>
    private static int?[] Breaks(DailyJob job)
    {
        if (job.Limits.Break is { } given)
        {
            return [given];
        }

        if (job.Limits.HasNoTrend || job.Years() < 2)
        {
            return [null];
        }

        var seasonsOnly = DesignOf(job, WithoutWeather, Harmonics(job)[0], trendBreak: null);
        return TrendBreak.Find(job, seasonsOnly) is { } found ? [null, found] : [null];
    }

    /// <summary>Orders that nearly cancel often have two maxima, one with a short memory and one with a long.</summary>
    private static double[][] Starts(ArmaOrder order)
    {
        var whiteNoise = new double[order.Count()];
        if (order is not { P: > 0, Q: > 0 })
        {
            return [whiteNoise];
        }

        var longMemory = new double[order.Count()];
        longMemory[0] = LongMemoryAr;
        longMemory[order.P] = LongMemoryMa;
        return [whiteNoise, longMemory];
    }

    /// <param name="widest">The candidate's columns, with as many harmonics as are ever tried.</param>
    private static Candidate FitFrom(DailyJob job, double[][] widest, Candidate start, double tolerance)
    {
        var spareColumns = 2 * (Harmonics(job)[^1] - start.Harmonics);
        var regression = ArmaRegression.Of(job, widest[..^spareColumns], start.Order);
        var free = start.Free.ToArray();
        var logLikelihood = regression.Maximise(free, tolerance);

        // A break that was searched for is one more parameter.
        var isBreakSearched = start.Break is not null && job.Limits.Break is null;
        var breakPenalty = isBreakSearched ? Math.Log(job.KnownDays().Count()) : 0;
        var bic = regression.Bic(logLikelihood) + breakPenalty;
        return start with { Free = free, LogLikelihood = logLikelihood, Bic = bic };
    }

    /// <summary>By BIC with the ARMA coefficients held where they are.</summary>
    private static int LikeliestHarmonics(DailyJob job, double[][] widest, Candidate fit)
    {
        var choices = Harmonics(job);
        var days = job.KnownDays().Count();
        var regression = ArmaRegression.Of(job, widest, fit.Order);
        regression.Solve(fit.Order.Coefficients(fit.Free));

        // Without the part that every choice shares.
        double Bic(int harmonics)
        {
            var spareColumns = 2 * (choices[^1] - harmonics);
            var gainForgone = regression.Gains[^spareColumns..].Where(double.IsFinite).Sum();
            var sumOfSquares = days * regression.NoiseVariance + gainForgone;
            return days * Math.Log(sumOfSquares) + 2 * harmonics * Math.Log(days);
        }

        return choices.MinBy(Bic);
    }
}
