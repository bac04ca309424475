using System.Text;
using System.Text.RegularExpressions;
using RoadRisk.Data;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Models.Crashes;
using static RoadRisk.Tests.Data.Crashes.SeverityReading;

namespace RoadRisk.Tests.Data.Crashes;

public partial class SeverityReaderTests
{
    [Theory]
    [InlineData("severity-negation/crashes.csv", 1, 1, 3, 3, 2)]
    [InlineData("severity-label-with-comma/crashes.csv", 1, 1, 2, 0, 1)]
    [InlineData("fractional-severity/crashes.csv", 1, 4, 15, 0, 0)]
    [InlineData("stats19-legacy-severity/crashes.csv", 1, 3, 8, 0, 0)]
    [InlineData("position-columns-missed/switrs.csv", 1, 2, 3, 0, 0)]
    [InlineData("position-columns-missed/queensland.csv", 5, 5, 10, 0, 4)]
    [InlineData("year-only/crashes.csv", 3, 3, 3, 0, 3)]
    public void Each_case_gives_its_severities(string file, int fatal, int serious, int slight, int injury, int damage)
    {
        var reading = Of(Case(file), new CrashOptions { Time = file.StartsWith('y') ? "crashYear" : null });

        Severity[] order = [Severity.Fatal, Severity.Serious, Severity.Slight, Severity.Injury, Severity.DamageOnly];
        int[] expected = [fatal, serious, slight, injury, damage];
        Assert.Equal(expected, order.Select(severity => reading.Rows.Count(row => row == severity)));
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void A_label_with_a_comma_can_be_given_a_meaning()
    {
        var options = new CrashOptions { SeverityCodes = "REPORTED, NOT EVIDENT=injury" };

        var reading = Of(Case("severity-label-with-comma/crashes.csv"), options);

        Assert.Equal("Fatal Serious Slight Injury DamageOnly", reading.Text);
    }

    [Fact]
    public void Weights_are_refused_as_counts()
    {
        var options = new CrashOptions
        {
            Serious = "collision_adjusted_severity_serious",
            Slight = "collision_adjusted_severity_slight",
        };

        var refusal = Assert.Throws<InputException>(() => Of(Case("fractional-severity/crashes.csv"), options));

        Assert.Contains("is not a whole count of casualties. Leave out --serious and --slight", refusal.Message);
    }

    [Theory]
    [InlineData("c1,c2", "Minor,Mortel|Major,Blessé léger|Minor,Indemne", "Fatal Slight DamageOnly")]
    [InlineData("c1", "K|A|B|O|U", "Fatal Serious Slight DamageOnly Unknown")]
    [InlineData("c1", "Leve|Grave|Leve", "Slight Serious Slight")]
    [InlineData("c1", "1: PDO|2: MI|3: SI|4: Fatal", "DamageOnly Slight Serious Fatal")]
    [InlineData("c1,c2", "Injury,Minor|Injury,Major|Injury,None|Fatal,Fatal", "Slight Serious Injury Fatal")]
    [InlineData("class,driver", "Fatal crash,No injury|Injury crash,Possible injury", "Fatal Slight")]
    [InlineData("severity,killed", "Slight,1|Slight,0|,0", "Fatal Slight Unknown")]
    [InlineData("c1,mortos,feridos_graves,feridos_leves,ilesos", "Com Vítimas Feridas,0,1,0,2", "Serious")]
    [InlineData("c1,injured", "Not fatal,0|Not fatal,1|Fatal,0", "DamageOnly Injury Fatal")]
    [InlineData("c1,victim_number", "No injury,1|Fatal,2", "DamageOnly Fatal")]
    [InlineData(
        "FATAL_COUNT,INJURY_COUNT,VEHICLE_COUNT",
        "1,0,1|0,2,2|0,0,2|0,99,1",
        "Fatal Injury DamageOnly Unknown"
    )]
    [InlineData("NB_MORTS,NB_BLESSES_GRAVES,NB_BLESSES_LEGERS", "0,1,1|0,0,1|0,0,0", "Serious Slight DamageOnly")]
    [InlineData("Getötete,Schwerverletzte,Leichtverletzte,Unverletzte", "1,0,0,0|0,0,0,3", "Fatal DamageOnly")]
    [InlineData("NO_PERSONS_KILLED,NO_PERSONS_INJ,NO_PERSONS_NOT_INJ", "1,0,0|0,0,2", "Fatal DamageOnly")]
    [InlineData("deaths,injuries,no_injuries,injuries_unknown", "0,0,2,1|0,1,0,0", "DamageOnly Injury")]
    [InlineData("killed,pedestrians_injured", "0,0|0,1", "Unknown Injury")]
    [InlineData("killed,slight", "0,0|0,1", "Unknown Slight")]
    [InlineData("FATAL_DRIVER,MAJORINJURIES_DRIVER,MINORINJURIES_DRIVER", "0,1,0|0,0,0", "Serious DamageOnly")]
    [InlineData("c1", "Fatal Crash|A Injury Crash|C Injury Crash|03 - P.D. only", "Fatal Serious Slight DamageOnly")]
    [InlineData("TotalFatals,AInjuries,BInjuries,CInjuries,NoInjuries", "0,1,1,0,0|0,0,0,0,2", "Serious DamageOnly")]
    [InlineData("is_fatal,injury_flag", "Y,N|N,Y|N,N", "Fatal Injury DamageOnly")]
    [InlineData("muertos,heridos", "Sí,No|,Sí|,No", "Fatal Injury DamageOnly")]
    public void The_severity_is_found_unasked_and_its_answers_give_the_same(string header, string rows, string expected)
    {
        var csv = Dated(header, rows);

        var reading = Of(csv);

        Assert.Equal(expected, reading.Text);
        Assert.Empty(reading.Warnings);
        Assert.Equal(expected, Of(csv, OptionsOf(reading.Finding.Answers)).Text);
    }

    [Theory]
    [InlineData("c1", "Minor|Major|None")]
    [InlineData("c1", "A|B|C")]
    [InlineData("c1", "Tue|Tue")]
    [InlineData("c1", "Dead end||Dead end")]
    [InlineData("c1", "Light rain|Severe crosswinds")]
    [InlineData("damage_severity", "Slight|Serious")]
    [InlineData("severity", "A|B|C|D")]
    [InlineData("severity", "1|2|2|3|3|3")]
    [InlineData("severity", "1|2|3|4|4|4|4|4|4")]
    [InlineData("injury", "0|1|4")]
    [InlineData("injuries", "F|S|M|N")]
    [InlineData("fatal", "1|2|2|2|2|2")]
    [InlineData("fatal,serious", "0.02,0.2|0.01,0.4")]
    [InlineData("light,hospital,vehicles_damaged,tue,wed", "1,1,1,1,0|0,2,0,0,1")]
    public void What_only_resembles_a_severity_is_left_unknown_with_a_warning(string header, string rows)
    {
        var reading = Of(Dated(header, rows));

        Assert.All(reading.Rows, severity => Assert.Equal(Severity.Unknown, severity));
        Assert.Contains("--severity", Assert.Single(reading.Warnings));
    }

    [Theory]
    [InlineData("severity", "1|2|3|3|3", "Fatal Serious Slight Slight Slight")]
    [InlineData("severity", "3|2|1|1|1", "Fatal Serious Slight Slight Slight")]
    [InlineData("collision_severity", "1|2|3", "Fatal Serious Slight")]
    public void A_three_step_scale_is_read_from_its_rare_end_with_a_warning(string header, string rows, string expected)
    {
        var reading = Of(Dated(header, rows));

        Assert.Equal(expected, reading.Text);
        Assert.Contains("--severity-codes", Assert.Single(reading.Warnings));
    }

    [Theory]
    [InlineData("inj_sev", "4|3|3|1|1|1", "fatal serious slight", "Fatal Serious Serious Slight Slight Slight")]
    [InlineData("c1", "Fatal|Slight|Bump|Bump|Bump", "injury", "Fatal Slight Injury Injury Injury")]
    [InlineData("severity", "Fatal|\"Shaken, walked away\"", "injury", "Fatal Injury")]
    public void The_warning_about_unread_values_gives_options_that_work(
        string header,
        string rows,
        string meanings,
        string expected
    )
    {
        var csv = Dated(header, rows);
        var fix = SuggestedOptions().Match(Assert.Single(Of(csv).Warnings)).Groups;
        var lookedUp = new Queue<string>(meanings.Split(' '));
        var codes = Regex.Replace(fix["codes"].Value, "MEANING", _ => lookedUp.Dequeue());

        var reading = Of(csv, new CrashOptions { Severity = fix["column"].Value, SeverityCodes = codes });

        Assert.Equal(expected, reading.Text);
        Assert.Empty(reading.Warnings);
    }

    [Theory]
    [InlineData(3, 40, "Serious")]
    [InlineData(40, 3, "Injury")]
    public void Counts_confirm_a_scale_only_if_the_code_next_to_the_deaths_is_rare(int threes, int twos, string three)
    {
        string[] rows = [.. Enumerable.Repeat("3,0,1", threes), .. Enumerable.Repeat("2,0,1", twos), "4,1,0", "1,0,0"];
        var csv = Dated("severity,killed,injured", string.Join('|', rows));

        var reading = Of(csv);

        Assert.Equal(three, reading.Rows[0].ToString());
        Assert.Equal([Severity.Fatal, Severity.DamageOnly], reading.Rows[^2..]);
        Assert.Contains("--severity-codes", Assert.Single(reading.Warnings));
        Assert.Equal(reading.Text, Of(csv, OptionsOf(reading.Finding.Answers)).Text);
    }

    [Theory]
    [InlineData("CRASH FATAL CNT,CRASH SEV CNT,CRASH MIN CNT")]
    [InlineData("mortos,feridos_gr,feridos_leves")]
    public void Counts_with_abbreviated_names_are_read(string header)
    {
        var reading = Of(Dated(header, "1,1,0|0,2,1|0,0,3|0,0,0"));

        Assert.Equal("Fatal Serious Slight DamageOnly", reading.Text);
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void A_count_of_the_seriously_injured_that_is_never_zero_is_a_scale()
    {
        var rows = Enumerable.Range(0, 60).Select(row => 1 + row % 3);

        var reading = Of(Dated("serious", string.Join('|', rows)));

        Assert.All(reading.Rows, severity => Assert.Equal(Severity.Unknown, severity));
        Assert.Contains("--severity", Assert.Single(reading.Warnings));
    }

    [Fact]
    public void A_column_for_each_person_is_suggested_whole_and_one_alone_is_warned_of()
    {
        const string Codes = "Q=slight,W=serious,Z=fatal";
        var csv = Dated("user1_grav,user2_grav", "Q,Z|W,Q|Z,|Q,");

        var unaided = Of(csv);
        var first = Of(csv, new CrashOptions { Severity = "user1_grav", SeverityCodes = Codes });
        var both = Of(csv, new CrashOptions { Severity = "user1_grav,user2_grav", SeverityCodes = Codes });

        Assert.Contains("--severity user1_grav,user2_grav", Assert.Single(unaided.Warnings));
        Assert.Contains("--severity user1_grav,user2_grav", Assert.Single(first.Warnings));
        Assert.Equal("Fatal Serious Fatal Slight", both.Text);
        Assert.Empty(both.Warnings);
    }

    [Fact]
    public void An_unhurt_persons_row_does_not_outrank_the_slight_injury_of_another()
    {
        const string Rows = "a1,Non-Fatal Injury,None|a1,Non-Fatal Injury,Minimal|b2,Non-Fatal Injury,Major";

        var reading = Of(Dated("crash_id,ACCLASS,INJURY", Rows), new CrashOptions { Id = "crash_id" });

        Assert.Equal("Slight Slight Serious", reading.Text);
        Assert.Contains("\"Minimal\" as slight", reading.Finding.Evidence);
    }

    [Fact]
    public void Two_columns_that_fit_equally_are_a_question()
    {
        var csv = Dated("c1,c2", "Leve,Grave|Grave,Leve");

        var question = Assert.Throws<InputException>(() => Of(csv));

        Assert.Contains("--severity c2", question.Message);
        Assert.Equal("Serious Slight", Of(csv, new CrashOptions { Severity = "c2" }).Text);
    }

    [Fact]
    public void Counts_without_the_killed_are_warned_of() =>
        Assert.Contains("--killed", Assert.Single(Of(Dated("casualties", "1|2")).Warnings));

    [Theory]
    [InlineData("c1", "Fatal|Slight", true)]
    [InlineData("c1,c2", "Leve,Grave|Grave,Leve", true)]
    [InlineData("vehicle", "Car|Bus", false)]
    public void Whether_a_table_gives_severities_is_told_without_a_question(string header, string rows, bool gives)
    {
        var bytes = Encoding.UTF8.GetBytes(Dated(header, rows));

        var table = CrashTable.Open("table.csv", bytes, new CrashOptions(), warnings: []).Single();

        Assert.Equal(gives, SeverityReader.Gives(table));
    }

    private static string Case(string file) => File.ReadAllText(Needs.Shared($"cases/{file}"));

    [GeneratedRegex("--severity (?<column>\\S+) --severity-codes \"?(?<codes>[^\"]+?)\"? with each")]
    private static partial Regex SuggestedOptions();
}
