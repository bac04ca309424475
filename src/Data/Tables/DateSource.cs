namespace RoadRisk.Data.Tables;

/// <summary>A column, or several, that could date a table's rows, as a sample of those rows shows it.</summary>
/// <param name="Parts">The table's own columns.</param>
/// <param name="Sample">The same for the sampled rows alone.</param>
/// <param name="Dates">One for each sampled row.</param>
internal sealed record DateSource(Column[] Parts, TimeColumn Sample, DateTime?[] Dates)
{
    /// <summary>The finest unit that it gives, up to a day.</summary>
    public TimeUnit Unit { get; } =
        Sample switch
        {
            { HasDay: true } => TimeUnit.Day,
            { HasMonth: true } => TimeUnit.Month,
            _ => TimeUnit.Year,
        };

    /// <summary>In order.</summary>
    public DateTime[] Known { get; } = [.. Dates.OfType<DateTime>().Order()];

    /// <summary>Its numbers look like dates, but no name and no other column says that they are.</summary>
    public bool IsGuess { get; init; }

    public bool IsOfTheCrash => Parts.All(TimeNames.IsOfTheCrash);

    public bool IsOfAnotherEvent => Parts.Any(TimeNames.IsOfAnotherEvent);

    public bool Varies => Known[0].Date != Known[^1].Date;

    /// <summary>It holds moments in UTC, and not plain dates that are marked so.</summary>
    public bool IsUtc =>
        Sample.Spellings.Any(spelling => spelling.OffsetMinutes == 0 && spelling.DayFirst?.TimeOfDay > TimeSpan.Zero);

    /// <summary>The time that this share of the dates come before.</summary>
    public DateTime Quantile(double share) => Known[(int)(share * (Known.Length - 1))];

    /// <summary>Its date and the other's, in each row that has both.</summary>
    public (DateTime Own, DateTime Other)[] Beside(DateSource other) =>
        [
            .. Dates
                .Zip(other.Dates)
                .Where(row => row.First is not null && row.Second is not null)
                .Select(row => (row.First.GetValueOrDefault(), row.Second.GetValueOrDefault())),
        ];

    /// <summary>The start of the day, month or year in which a time falls, by <see cref="Unit"/>.</summary>
    public DateTime Floor(DateTime time) =>
        Unit switch
        {
            TimeUnit.Year => new DateTime(time.Year, 1, 1),
            TimeUnit.Month => new DateTime(time.Year, time.Month, 1),
            _ => time.Date,
        };
}
