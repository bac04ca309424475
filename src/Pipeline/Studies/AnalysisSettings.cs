using RoadRisk.Data;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Series;
using RoadRisk.Data.Tables;
using RoadRisk.Pipeline.Options;

namespace RoadRisk.Pipeline.Studies;

/// <summary>
/// The settings that every analysis has. Null means "work it out". An analysis overrides a virtual one to give it
/// help, a default or a range of its own. <see cref="OptionAttribute"/> says how to add an option.
/// </summary>
internal abstract record AnalysisSettings
{
    public const long DefaultSeed = 1;

    [Option("Which of a study's files is the main input.", StudyOnly = true)]
    public string? File { get; init; }

    [Option(
        "The seed of the random numbers. Results don't depend on row order, batch size, engine, workers or retries."
    )]
    public long Seed { get; init; } = DefaultSeed;

    [Option("The column of counts.", Takes = "COLUMN", ReadsFile = true)]
    public string? Count { get; init; }

    [Option("Leave out what is before T, such as `2019`, `2019-12`, `2019-12-31` or `2019-12-31T23:45`.", Takes = "T")]
    public virtual string? Since { get; init; }

    [Option(
        "Fit up to and including T, and forecast from there. "
            + "Later counts are used only for scoring; later covariates are used.",
        Takes = "T"
    )]
    public virtual string? Until { get; init; }

    [Option("How far to forecast. Each analysis has its own steps, range and default.", Takes = "STEPS")]
    public virtual int? Horizon { get; init; }

    [Option(
        "Keep the fit, roll the origin through the data after `--until` a horizon at a time, and write `backtest.csv`."
    )]
    public bool Backtest { get; init; }

    [Option("The sheet of a workbook.", Takes = "NAME", ReadsFile = true)]
    public string? Sheet { get; init; }

    [Option(
        "The text encoding, such as `windows-1250`, where it is neither UTF-8 nor UTF-16.",
        Takes = "NAME",
        ReadsFile = true
    )]
    public string? Encoding { get; init; }

    [Option("The decimal mark, where the file leaves it unclear.", ReadsFile = true)]
    public DecimalMark? Decimal { get; init; }

    [Option("Whether 01/02/2024 has the day or the month first, where no date shows it.", ReadsFile = true)]
    public DateOrder? DateOrder { get; init; }

    [Option(
        "The zone whose local days and hours are wanted, such as `America/Chicago`, for times that are in UTC.",
        Takes = "ZONE",
        ReadsFile = true
    )]
    [DefaultInWords("told from the file, where it can be")]
    public string? TimeZone { get; init; }

    /// <summary>Where the readers record their findings. It is no setting, and is never stored.</summary>
    internal ReadingLog? Log { get; init; }

    public TableOptions TableOptions() => new(Sheet, Encoding, Decimal, DateOrder) { TimeZone = TimeZone, Log = Log };

    public (Period? Since, Period? Until) Periods() => (Period.Parse(Since, "--since"), Period.Parse(Until, "--until"));

    public SeriesOptions SeriesOptions(SeriesOptions usual, string? series, string? time)
    {
        var (since, until) = Periods();
        return usual with
        {
            Table = TableOptions(),
            Series = series,
            Time = time,
            Count = Count,
            Since = since,
            Until = until,
        };
    }

    /// <summary>
    /// Checks every declared range. An analysis overrides it to add the rules that no range can state.
    /// </summary>
    /// <exception cref="InputException">A setting is out of range, or two contradict each other.</exception>
    public virtual void Check()
    {
        CheckPeriods();
        CheckSections();
        foreach (var option in DeclaredOptions.Of(GetType()))
        {
            option.CheckRange(this);
        }
    }

    /// <summary>Checks the settings of any other analysis that these carry.</summary>
    protected virtual void CheckSections() { }

    private void CheckPeriods()
    {
        if (Periods() is ({ } since, { } until) && since.Start >= until.End)
        {
            throw new InputException($"--since {Since} is after --until {Until}, which leaves nothing to fit.");
        }
    }
}
