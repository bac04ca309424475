using System.Text;
using RoadRisk.Data.Roles;
using RoadRisk.Models;
using RoadRisk.Models.Crashes;
using RoadRisk.Models.Simulation;

namespace RoadRisk.Tests.Data.Layouts;

/// <summary>One simulated town's crashes, as a seeded stranger might export them.</summary>
internal sealed class TownLayout
{
    /// <summary>The town lies at 4° E, in Central European Time.</summary>
    private const string Zone = "Europe/Amsterdam";

    private static readonly string[][] SeverityWords =
    [
        ["No injury", "Slight", "Serious", "Fatal"],
        ["Not injured", "Non-serious injury", "Seriously injured", "Killed"],
        ["O", "B", "A", "K"],
        ["Indemne", "Blessé léger", "Blessé grave", "Tué"],
        ["unverletzt", "leicht verletzt", "schwer verletzt", "getötet"],
        ["Ileso", "Herido leve", "Herido grave", "Fallecido"],
    ];

    private static readonly string[] Weather = ["Fine", "Rain", "Fog", "Snow"];

    private readonly Random random;
    private readonly List<Field> fields = [];
    private readonly List<string> traits = [];
    private readonly bool hasRowPerPerson;
    private readonly bool hasDecimalComma;

    public TownLayout(int seed)
    {
        random = new Random(seed);
        hasRowPerPerson = Chance("rows of people");
        hasDecimalComma = Chance("decimal commas");
        HasNetwork = random.Next(4) > 0;

        AddIds();
        AddTime();
        AddPosition();
        AddSeverity();
        AddNoise();
        Rename();
        Bytes = Write();
    }

    public static SimulatedStreets Streets { get; } = new(seed: 5, side: 8);

    /// <summary>Each has a time of day, with the rush hours and quiet nights of real crashes.</summary>
    public static TimedCrash[] Crashes { get; } = Simulate();

    public byte[] Bytes { get; }

    public bool HasNetwork { get; }

    /// <summary>What its author would answer to a question about each option, by the option's key.</summary>
    public Dictionary<string, Func<Answer[]>> Answers { get; } = [];

    public override string ToString() => string.Join(", ", traits);

    private static TimedCrash[] Simulate()
    {
        int[] hours = [0, 1, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 15, 15, 16, 16, 17, 17, 17, 18, 18, 19, 20, 21, 22, 23];
        var clock = new Random(1);
        var crashes = new List<TimedCrash>();
        foreach (var crash in Streets.Crashes(new DateOnly(2023, 1, 1), days: 365, perDay: 1.5))
        {
            var time = crash.Date.ToDateTime(new TimeOnly(hours[clock.Next(hours.Length)], clock.Next(60)));
            crashes.Add(new TimedCrash(crashes.Count, time, crash.Severity, crash.Place));
        }

        return [.. crashes];
    }

    private static DateTime InUtc(DateTime local)
    {
        var onClock = NodaTime.LocalDateTime.FromDateTime(local);
        return onClock.InZoneLeniently(NodaTime.DateTimeZoneProviders.Tzdb[Zone]).ToDateTimeUtc();
    }

    private bool Chance(string trait)
    {
        var has = random.Next(2) == 0;
        if (has)
        {
            traits.Add(trait);
        }

        return has;
    }

    private Field Add(string name, Func<Person, string> cell)
    {
        fields.Add(new Field(cell) { Name = name });
        return fields[^1];
    }

    private void AddIds()
    {
        var isNumber = random.Next(2) == 0;
        var id = Add("crash_id", row => isNumber ? $"{700_000 + 7 * row.Crash.Number}" : $"PD-{row.Crash.Number:D5}");
        Answers["id"] = () => [new("id", id.Name)];
        if (Chance("a row number"))
        {
            Add("objectid", row => $"{row.Line}");
        }
    }

    private void AddTime()
    {
        Field[] parts = random.Next(6) switch
        {
            0 => [Add("date", row => $"{row.Crash.Time:yyyy-MM-dd HH:mm}")],
            1 => [Add("date", row => $"{row.Crash.Time:dd/MM/yyyy HH:mm}")],
            2 => [Add("date", row => $"{row.Crash.Time:MM/dd/yyyy hh:mm tt}")],
            3 => [Add("date", row => $"{InUtc(row.Crash.Time):yyyy-MM-dd'T'HH:mm:ss}Z")],
            4 => [Add("date", row => $"{new DateTimeOffset(InUtc(row.Crash.Time)).ToUnixTimeMilliseconds()}")],
            _ =>
            [
                Add("year", row => $"{row.Crash.Time.Year}"),
                Add("month", row => $"{row.Crash.Time.Month}"),
                Add("day", row => $"{row.Crash.Time.Day}"),
            ],
        };
        traits.Add($"times such as {parts[0].Cell(new Person(Crashes[0], Index: 0, Line: 1))}");
        Answers["time"] = () => [new("time", string.Join(',', parts.Select(part => part.Name)))];
        Answers["time_zone"] = () => [new("time_zone", Zone)];
    }

    private void AddPosition()
    {
        var (code, project) = Projections.All[random.Next(Projections.All.Length)];
        var format = code == Projections.Degrees ? "F6" : "F1";
        string Spell(double value) => value.ToString(format).Replace('.', hasDecimalComma ? ',' : '.');

        var isDegrees = code == Projections.Degrees;
        var x = Add(isDegrees ? "lon" : "x", row => row.Crash.Place is { } place ? Spell(project(place).X) : "");
        var y = Add(isDegrees ? "lat" : "y", row => row.Crash.Place is { } place ? Spell(project(place).Y) : "");
        traits.Add(code);
        Answers["x"] = () => [new("x", x.Name), new("y", y.Name)];
        Answers["crs"] = () => [new("crs", code)];
    }

    /// <summary>The worst hurt person is the crash's last row, and the others are unhurt.</summary>
    private void AddSeverity()
    {
        var words = SeverityWords[random.Next(SeverityWords.Length)];
        string WordFor(Severity severity) =>
            severity switch
            {
                Severity.Fatal => words[3],
                Severity.Serious => words[2],
                _ => words[1],
            };

        var severity = Add("severity", row =>
            row.Index == People(row.Crash) - 1 ? WordFor(row.Crash.Severity) : words[0]
        );
        traits.Add($"severities such as {words[2]}");
        Answers["severity"] = () => [new("severity", severity.Name)];
    }

    private void AddNoise()
    {
        Add("weather", row => Weather[row.Crash.Time.DayOfYear % Weather.Length]);
        Add("age", row => $"{18 + row.Line * 7 % 60}");
        if (Chance("a later date of entry"))
        {
            Add("entered", row => $"{row.Crash.Time.AddDays(1 + row.Crash.Number % 20):yyyy-MM-dd}");
        }
    }

    private void Rename()
    {
        random.Shuffle(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(fields));
        if (!Chance("meaningless headers"))
        {
            return;
        }

        foreach (var (index, field) in fields.Index())
        {
            field.Name = $"{random.GetString("BCDFGHJKLMNPQRSTVWZ", 4)}_{index}";
        }
    }

    private int People(TimedCrash crash) => hasRowPerPerson ? 1 + crash.Number % 3 : 1;

    private byte[] Write()
    {
        var people = Crashes
            .SelectMany(crash => Enumerable.Range(0, People(crash)).Select(index => (crash, index)))
            .ToArray();
        if (Chance("shuffled rows"))
        {
            random.Shuffle(people);
        }

        var separator = hasDecimalComma ? ';' : ',';
        List<string> lines = [string.Join(separator, fields.Select(field => field.Name))];
        foreach (var (crash, index) in people)
        {
            var person = new Person(crash, index, Line: lines.Count);
            lines.Add(string.Join(separator, fields.Select(field => field.Cell(person))));
        }

        if (Chance("a row of totals"))
        {
            lines.Add($"Total{separator}{Crashes.Length}{new string(separator, fields.Count - 2)}");
        }

        return Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n");
    }

    /// <param name="Index">Among the people of the crash.</param>
    /// <param name="Line">Among the rows of the file.</param>
    private sealed record Person(TimedCrash Crash, int Index, int Line);

    private sealed class Field(Func<Person, string> cell)
    {
        public required string Name { get; set; }

        public string Cell(Person person) => cell(person);
    }
}

/// <param name="Time">On the town's own clock.</param>
internal sealed record TimedCrash(int Number, DateTime Time, Severity Severity, Place? Place);
