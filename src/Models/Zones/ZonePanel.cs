using RoadRisk.Models.Backtesting;

namespace RoadRisk.Models.Zones;

internal enum ZoneMethod
{
    Auto,
    Paper,
    Single,
}

/// <summary>The scale on which a zone's values are taken to be normal.</summary>
internal enum ZoneScale
{
    /// <summary>Over the zone's own mean, so that one set of priors suits zones of any size.</summary>
    Relative,
    Raw,
    Log,

    /// <summary>Twice the square root of the relative value, which evens out Poisson noise.</summary>
    Root,
}

/// <param name="Values">A value per month, null where it is unknown. The months run on into those to forecast.</param>
/// <param name="Exposure">Above zero for every month.</param>
/// <param name="Covariates">For each covariate, a value for every month.</param>
internal sealed record Zone(string Name, Place? Place, double?[] Values, double[]? Exposure, double[][] Covariates)
{
    /// <summary>The months that have a value, up to and including the origin.</summary>
    public IEnumerable<(double Value, double Exposure)> Known(int origin) =>
        Backtester.KnownTimes(origin, Values).Select(month => (Values[month].GetValueOrDefault(), ExposureAt(month)));

    public double ExposureAt(int month) => Exposure?[month] ?? 1;
}

/// <param name="PriorSd">Of the effect of one standard deviation, as a share of a zone's mean.</param>
internal sealed record ZoneCovariate(string Name, double PriorSd);

/// <param name="FirstMonth">The calendar month of index 0, counted from January of year 0.</param>
/// <param name="IsCounts">The values are whole numbers of crashes, and not rates.</param>
internal sealed record ZonePanel(Zone[] Zones, int FirstMonth, bool IsCounts, ZoneCovariate[] Covariates)
{
    public const int Season = 12;

    /// <summary>This harmonic's sine is zero in every month, so it has only a cosine.</summary>
    private const int HighestHarmonic = Season / 2;

    /// <summary>
    /// The sine or cosine that is a seasonal term, of calendar time with January as 1. The terms are each harmonic's
    /// sine and then its cosine, so 0 and 1 are the paper's.
    /// </summary>
    public static double Wave(int term, int calendarMonth)
    {
        var harmonic = term / 2 + 1;
        var monthOfYear = calendarMonth % Season + 1;
        var angle = harmonic * Math.PI * monthOfYear / (Season / 2);
        var isSine = term % 2 == 0 && harmonic < HighestHarmonic;
        return isSine ? Math.Sin(angle) : Math.Cos(angle);
    }
}

/// <summary>One fit of some zones, and the forecasts to make from it.</summary>
/// <param name="Origins">The last fitted month, then any later ones to which the fit is rolled.</param>
internal sealed record ZoneJob(
    ZonePanel Panel,
    ZoneMethod Method,
    ZoneScale Scale,
    ZonePriors Priors,
    int[] Origins,
    int Horizon,
    long Seed,
    int Chains,
    int Draws
);
