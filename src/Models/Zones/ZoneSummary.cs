using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Zones;

/// <summary>The yearly wave of equation 3.</summary>
/// <param name="Amplitude">As a share of the zone's mean.</param>
/// <param name="PeakMonth">
/// The phase as a month, with mid-January as 1. Its interval may run below 0.5 or above 12.5.
/// </param>
internal sealed record YearlyWave(Estimate Amplitude, Estimate PeakMonth)
{
    /// <summary>The phase of month 0.5, at which January starts.</summary>
    private const double NewYear = Math.PI / ZonePanel.Season;

    /// <param name="sines">The draws of the sine's coefficient.</param>
    /// <param name="cosines">Those of the cosine's.</param>
    /// <param name="size">The zone's <see cref="ScaledZone.Size"/>.</param>
    public static YearlyWave Of(float[] sines, float[] cosines, double size)
    {
        var amplitudes = sines.Zip(cosines, (sine, cosine) => double.Hypot(sine, cosine) / size);
        double[] phases = [.. sines.Zip(cosines, (sine, cosine) => Math.Atan2(sine, cosine))];
        return new YearlyWave(new SampleDistribution(amplitudes).Estimate(), PeakMonthOf(phases));
    }

    /// <summary>Phases lie on a circle, so each is taken within half a turn of their circular mean.</summary>
    private static Estimate PeakMonthOf(double[] phases)
    {
        var centre = Math.Atan2(phases.Sum(Math.Sin), phases.Sum(Math.Cos));
        if (centre < NewYear)
        {
            centre += Math.Tau;
        }

        var months = phases.Select(phase => ToMonths(centre + Math.IEEERemainder(phase - centre, Math.Tau)));
        var peak = new SampleDistribution(months).Estimate();
        return peak with { Mean = ToMonths(centre) };
    }

    private static double ToMonths(double phase) => phase * (ZonePanel.Season / 2) / Math.PI;
}

/// <summary>What the model found in one zone.</summary>
/// <param name="Shape">Each calendar month's departure from the level, as a share of the zone's mean.</param>
/// <param name="Fitted">The within-sample predictive of every fitted month.</param>
/// <param name="WavePath">The wave in every fitted month, where it drifts.</param>
internal sealed record ZoneFit(YearlyWave Wave, Estimate[] Shape, Estimate[] Fitted, YearlyWave[] WavePath)
{
    /// <param name="size">The zone's <see cref="ScaledZone.Size"/>.</param>
    public static ZoneFit Of(Draws draws, double size)
    {
        var terms = draws.Vector(ZoneDraws.Theta);
        var sinePath = draws.Vector(ZoneDraws.SinePath);
        var cosinePath = draws.Vector(ZoneDraws.CosinePath);
        return new ZoneFit(
            Wave: YearlyWave.Of(sines: terms[0], cosines: terms[1], size),
            Shape: [.. Enumerable.Range(0, ZonePanel.Season).Select(month => SeasonalEffect(terms, month, size))],
            Fitted: [.. draws.Vector(ZoneDraws.Fitted).Select(month => new SampleDistribution(month).Estimate())],
            WavePath: [.. sinePath.Zip(cosinePath, (sines, cosines) => YearlyWave.Of(sines, cosines, size))]
        );
    }

    /// <param name="terms">The draws of each seasonal term's coefficient.</param>
    private static Estimate SeasonalEffect(float[][] terms, int calendarMonth, double size)
    {
        var effects = new double[terms[0].Length];
        for (var term = 0; term < terms.Length; term++)
        {
            var coefficients = Array.ConvertAll(terms[term], value => (double)value);
            Lanes.AddScaled(effects, coefficients, ZonePanel.Wave(term, calendarMonth) / size);
        }

        return new SampleDistribution(effects).Estimate();
    }
}

/// <param name="Forecasts">From each of the job's origins.</param>
/// <param name="Sum">Of the whole first forecast, from joint paths.</param>
/// <param name="Fit">Null for a zone that was forecast outside the model.</param>
internal sealed record ZoneSummary(string Name, SeriesForecast[] Forecasts, Estimate Sum, ZoneFit? Fit)
{
    public static ZoneSummary Of(string name, Draws draws, double?[] values, int[] origins, ZoneFit? fit)
    {
        var forecasts = new SeriesForecast[origins.Length];
        for (var index = 0; index < origins.Length; index++)
        {
            var paths = draws.Vector(ZoneDraws.Forecast(index));
            forecasts[index] = SeriesForecast.Of(name, origins[index], paths, values, ZonePanel.Season);
        }

        var sum = SumOverSteps(draws.Vector(ZoneDraws.Forecast(0)));
        return new ZoneSummary(name, forecasts, sum, fit);
    }

    /// <param name="steps">The draws of each step ahead.</param>
    private static Estimate SumOverSteps(float[][] steps)
    {
        var sums = Enumerable.Range(0, steps[0].Length).Select(draw => steps.Sum(step => (double)step[draw]));
        return new SampleDistribution(sums).Estimate();
    }
}
