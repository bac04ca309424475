using RoadRisk.Models.Backtesting;

namespace RoadRisk.Models.Daily;

internal enum DailyMethod
{
    Auto,
    Paper,
}

internal enum TermKind
{
    Level,
    Trend,
    Season,
    Weekday,
    Holiday,

    /// <summary>Frost, rain, and both at once, which the paper's first and third variants have.</summary>
    Weather,

    /// <summary>November frost and the user's other columns, which its third has.</summary>
    Further,

    /// <summary>Weather that only auto has.</summary>
    Detail,
}

/// <summary>A column of the regression.</summary>
/// <param name="Values">For each day, including those to forecast. NaN where it is unknown.</param>
/// <param name="Meaning">The day that it describes, such as "A wet day".</param>
internal sealed record Term(string Name, TermKind Kind, double[] Values, string Meaning = "");

/// <summary>What the user has fixed of the paper's search.</summary>
/// <param name="Break">
/// The first day after the trend. If null it is searched for, unless <paramref name="HasNoTrend"/>.
/// </param>
internal sealed record SearchLimits(
    int? Variant = null,
    int? Harmonics = null,
    ArmaOrder? Order = null,
    int? Break = null,
    bool HasNoTrend = false
);

/// <summary>One series to fit and forecast. Days are counted from <paramref name="First"/>.</summary>
/// <param name="Values">Null where unknown. They run on to the end of the last forecast.</param>
/// <param name="Terms">Those that come from the user's files and from the holiday calendar.</param>
/// <param name="Origins">The last fitted day, then any later ones to forecast from with the same fit.</param>
internal sealed record DailyJob(
    string Series,
    DateOnly First,
    double?[] Values,
    Term[] Terms,
    int[] Origins,
    int Horizon,
    DailyMethod Method,
    SearchLimits Limits,
    long Seed
)
{
    /// <summary>Four of each weekday. A series with fewer known days is not forecast.</summary>
    public const int FewestDays = 28;

    public const int Week = 7;

    public const int Year = 365;

    /// <summary>Two years, even if both were leap years.</summary>
    public const int MaxHorizon = 732;

    /// <summary>The simple method repeats the same weekday of the year before.</summary>
    public const int BaselineLag = 364;

    /// <summary>A year counts as whole with this share of its days known, which allows for a few gaps.</summary>
    private const double KnownShareOfYear = 0.8;

    public int FittedDays() => Origins[0] + 1;

    public IEnumerable<int> KnownDays() => Backtester.KnownTimes(Origins[0], Values);

    /// <summary>The whole years of fitted values. Under two, the models are simpler.</summary>
    public int Years()
    {
        var yearsKnown = KnownDays().Count() / (KnownShareOfYear * Year);
        var yearsSpanned = (KnownDays().Last() - KnownDays().First() + 1.0) / Year;
        return (int)Math.Min(yearsKnown, yearsSpanned);
    }

    /// <summary>From 0 on Monday.</summary>
    public int WeekdayOf(int day) => (First.DayNumber + day) % Week;

    /// <summary>A value for each day, including those to forecast.</summary>
    public double[] EachDay(Func<int, double> valueOn)
    {
        var values = new double[Values.Length];
        for (var day = 0; day < values.Length; day++)
        {
            values[day] = valueOn(day);
        }

        return values;
    }
}
