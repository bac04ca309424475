using RoadRisk.Models.Inference;
using RoadRisk.Models.Scoring;

namespace RoadRisk.Models.Zones;

/// <summary>The yearly wave of equation 3.</summary>
/// <param name="Amplitude">As a share of the zone's mean.</param>
/// <param name="PeakMonth">The phase as a month, with mid-January as 1. Its interval may run below 0.5 or above 12.5.</param>
internal sealed record YearlyWave(Estimate Amplitude, Estimate PeakMonth)
{
    public static YearlyWave Of(float[] sines, float[] cosines, double size)
    {
        double[] phases = [.. sines.Zip(cosines, (sine, cosine) => Math.Atan2(sine, cosine))];
        var centre = Math.Atan2(phases.Sum(Math.Sin), phases.Sum(Math.Cos));
        centre += centre < Math.PI / 12 ? Math.Tau : 0;
        var peak = new SampleDistribution(phases.Select(phase => (centre + Math.IEEERemainder(phase - centre, Math.Tau)) * 6 / Math.PI)).Estimate();
        return new YearlyWave(new SampleDistribution(sines.Zip(cosines, (sine, cosine) => double.Hypot(sine, cosine) / size)).Estimate(), peak with { Mean = centre * 6 / Math.PI });
    }
}

/// <summary>What the model found in one zone.</summary>
/// <param name="Shape">Each calendar month's departure from the level, as a share of the zone's mean.</param>
/// <param name="Fitted">The within-sample predictive of every fitted month.</param>
/// <param name="WavePath">The wave in every fitted month, where it drifts.</param>
internal sealed record ZoneFit(YearlyWave Wave, Estimate[] Shape, Estimate[] Fitted, YearlyWave[] WavePath)
{
    public static ZoneFit Of(Draws draws, double size)
    {
        var theta = draws.Vector(ZoneDraws.Theta);
        return new ZoneFit(
            YearlyWave.Of(theta[0], theta[1], size),
            [.. Enumerable.Range(0, ZonePanel.Season).Select(month =>
            {
                var effect = new double[theta[0].Length];
                for (var term = 0; term < theta.Length; term++)
                {
                    Algebra.Lanes.AddScaled(effect, Array.ConvertAll(theta[term], value => (double)value), ZonePanel.Wave(term, month) / size);
                }

                return new SampleDistribution(effect).Estimate();
            })],
            [.. draws.Vector(ZoneDraws.Fitted).Select(month => new SampleDistribution(month).Estimate())],
            [.. draws.Vector(ZoneDraws.SinePath).Zip(draws.Vector(ZoneDraws.CosinePath), (sines, cosines) => YearlyWave.Of(sines, cosines, size))]);
    }
}

/// <param name="Forecasts">From each of the job's origins.</param>
/// <param name="Sum">Of the whole first forecast, from joint paths.</param>
/// <param name="Fit">Null for a zone that was forecast outside the model.</param>
internal sealed record ZoneSummary(string Name, SeriesForecast[] Forecasts, Estimate Sum, ZoneFit? Fit)
{
    public static ZoneSummary Of(string name, Draws draws, double?[] values, int[] origins, ZoneFit? fit)
    {
        var first = draws.Vector(ZoneDraws.Forecast(0));
        return new ZoneSummary(
            name,
            [.. origins.Select((origin, index) => SeriesForecast.Of(name, origin, draws.Vector(ZoneDraws.Forecast(index)), values, ZonePanel.Season))],
            new SampleDistribution(first[0].Select((_, draw) => first.Sum(step => (double)step[draw]))).Estimate(),
            fit);
    }
}
