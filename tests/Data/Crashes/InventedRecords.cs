using System.Globalization;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Tests.Data.Crashes;

/// <param name="Serial">From 1 in each year.</param>
/// <param name="Injuries">One for each person, the worst last.</param>
internal sealed record InventedCrash(int Number, int Serial, DateTime Time, int Site, string[] Injuries)
{
    public string Id => $"R{7001 + 3 * Number}";

    public string Date => Time.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public string Clock => Time.ToString("HH:mm", CultureInfo.InvariantCulture);

    public string Position =>
        FormattableString.Invariant($"{4.0001 + Site % 7 * 0.0011:F5},{54.0001 + Site * 0.0001:F5}");

    public string Worst => Injuries[^1];
}

/// <summary>Seeded crashes of two years at forty sites, for tests to write in layouts of their own.</summary>
internal static class InventedRecords
{
    public const int Count = 300;

    public static InventedCrash[] All { get; } = Invent();

    public static (string Name, byte[] Bytes) CrashFile(
        string name,
        string header,
        Func<InventedCrash, string> line,
        int? year = null
    ) => FileOf(name, header, Of(year).Select(line));

    /// <summary>
    /// A row for each person, in a shuffled order. The line is given the injury and the row's number.
    /// </summary>
    public static (string Name, byte[] Bytes) PeopleFile(
        string name,
        string header,
        Func<InventedCrash, string, int, string> line,
        int? year = null
    )
    {
        var people = Of(year).SelectMany(crash => crash.Injuries.Select(injury => (crash, injury))).ToArray();
        new Random(2).Shuffle(people);
        return FileOf(name, header, people.Select((person, row) => line(person.crash, person.injury, row + 1)));
    }

    public static (string Name, byte[] Bytes) FileOf(string name, string header, IEnumerable<string> lines) =>
        Preparing.TextFile(name, string.Join('\n', lines.Prepend(header)));

    /// <summary>Each crash is there once, on its date and with its worst injury.</summary>
    public static void AssertAreAll(Preparation prepared)
    {
        var expected = All.Select(crash => $"{crash.Date} {crash.Worst}").Order();
        var actual = prepared.Crashes.Select(crash =>
            FormattableString.Invariant($"{crash.Date:yyyy-MM-dd} {crash.Severity}")
        );
        Assert.Equal(expected, actual.Order());
        Preparing.AssertEveryRowIsAccountedFor(prepared);
    }

    private static IEnumerable<InventedCrash> Of(int? year) =>
        All.Where(crash => year is null || crash.Time.Year == year);

    private static InventedCrash[] Invent()
    {
        const int MinutesInTwoYears = 730 * 24 * 60;
        string[] worst = ["Fatal", "Serious", "Serious", "Slight", "Slight", "Slight", "Slight", "Slight", "Slight"];

        var random = new Random(1);
        var start = new DateTime(2021, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);
        var times = Enumerable.Range(0, Count).Select(_ => start.AddMinutes(random.Next(MinutesInTwoYears))).Order();
        var crashes = new List<InventedCrash>();
        foreach (var time in times)
        {
            var serial = crashes.Count(crash => crash.Time.Year == time.Year) + 1;
            string[] injuries = [.. Enumerable.Repeat("Slight", random.Next(3)), worst[random.Next(worst.Length)]];
            crashes.Add(new InventedCrash(crashes.Count, serial, time, random.Next(40), injuries));
        }

        return [.. crashes];
    }
}
