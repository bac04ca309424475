using System.Text;
using RoadRisk.Data.Crashes;
using RoadRisk.Data.Crashes.Publishers;
using RoadRisk.Data.Crashes.Severities;
using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Tests.Data.Crashes;

/// <summary>Each profile, on invented rows in its layout. The rows have | between them.</summary>
public class CrashPublisherTests
{
    [Theory]
    [InlineData(
        "STATS19",
        "accident_index,accident_severity,datetime,date|a,1,2022-06-01T23:30:00Z,02/06/2022|b,3,,03/06/2022",
        "accident_index date Dmy",
        "Fatal Slight"
    )]
    [InlineData(
        "STATS19",
        "Number of Vehicles,Accident Date,Casualty Class,Casualty Severity|2,,1,2",
        "Dmy",
        "Serious"
    )]
    [InlineData("the Unfallatlas", "UJAHR,UMONAT,UKATEGORIE|2020,1,2|2020,2,3", "", "Serious Slight")]
    [InlineData(
        "New York's layout",
        "CRASH DATE,NUMBER OF PERSONS INJURED,NUMBER OF PERSONS KILLED,COLLISION_ID|01/02/2020,0,1,7|01/03/2020,0,0,8",
        "COLLISION_ID  Mdy",
        "Fatal DamageOnly"
    )]
    [InlineData("FARS", "STATE,ST_CASE,YEAR,MONTH,DAY,FATALS|1,10001,2015,1,2,2", "ST_CASE", "Fatal")]
    [InlineData(
        "France's BAAC",
        "Accident_Id,jour,mois,an,grav|1,2,3,2022,2|2,2,3,2022,1",
        "Accident_Id an,mois,jour",
        "Fatal DamageOnly"
    )]
    [InlineData(
        "California's SWITRS",
        "CASE_ID,PROC_DATE,COLLISION_DATE,PRIMARY_RD,COLLISION_SEVERITY"
            + "|1,2020-03-01,2020-01-02,A ST,0|2,,2020-01-03,B,4",
        "CASE_ID COLLISION_DATE Mdy",
        "DamageOnly Slight"
    )]
    [InlineData(
        "California's CCRS",
        "Collision Id,Crash Date Time,NumberInjured,NumberKilled|1,1/2/2024 3:10:00 PM,1,0|2,1/3/2024 1:00:00 AM,0,1",
        "Collision Id Crash Date Time Mdy",
        "Injury Fatal"
    )]
    [InlineData(
        "Chicago's layout",
        "CRASH_RECORD_ID,CRASH_DATE,CRASH_TYPE,MOST_SEVERE_INJURY"
            + "|a,01/02/2022,INJURY AND / OR TOW,NO INDICATION OF INJURY",
        "CRASH_RECORD_ID CRASH_DATE Mdy",
        "DamageOnly"
    )]
    [InlineData(
        "New Zealand's CAS",
        "crashFinancialYear,crashSeverity,crashYear|2019/2020,Non-Injury Crash,2020|2019/2020,Minor Crash,2019",
        "crashYear",
        "DamageOnly Slight"
    )]
    [InlineData(
        "Brazil's PRF",
        "id,data_inversa,classificacao_acidente,mortos,feridos_leves,feridos_graves,ilesos"
            + "|1,01/02/2016,Com Vítimas Feridas,0,1,1,0|2,01/03/2016,Sem Vítimas,0,0,0,2",
        "id data_inversa Dmy",
        "Serious DamageOnly"
    )]
    public void A_table_of_crashes_is_recognised_and_read(string name, string rows, string implied, string severities)
    {
        var log = new ReadingLog();
        var table = TableOf(rows) with { Log = log };

        var publisher = CrashPublisher.Of(table);

        Assert.NotNull(publisher);
        var options = publisher.Fill(table, new CrashOptions());
        Assert.Equal(name, Assert.Single(log.Findings).Taken);
        Assert.False(publisher.IsCompanion);
        Assert.Equal(implied, $"{options.Id} {options.Time} {options.Table.DateOrder}".Trim());
        Assert.Equal(severities, SeveritiesOf(table, options));
    }

    [Theory]
    [InlineData("collision_index,vehicle_reference,casualty_severity|a,1,1|a,1,3", "Fatal Slight")]
    [InlineData("accident_index,vehicle_reference,vehicle_type|a,1,9", "Unknown")]
    [InlineData("STATE,ST_CASE,VEH_NO,PER_NO,INJ_SEV|1,1,1,1,4|1,1,1,2,0", "Fatal DamageOnly")]
    [InlineData("Num_Acc,num_veh,grav|1,A,1|1,A,2|1,B,3|1,B,4|1,B,-1", "DamageOnly Fatal Serious Slight Unknown")]
    [InlineData("Num_Acc,num_veh,catv|1,A01,7", "Unknown")]
    [InlineData("Num_Acc,catr,voie|1,3,12", "Unknown")]
    [InlineData("CASE_ID,PARTY_NUMBER,VICTIM_DEGREE_OF_INJURY|1,1,5|1,2,7", "Serious Slight")]
    [InlineData("CollisionId,ExtentOfInjuryCode|1,SuspectSerious|1,OtherVisibleInactive|1,", "Serious Slight Unknown")]
    [InlineData("PERSON_ID,CRASH_RECORD_ID,INJURY_CLASSIFICATION|O1,a,FATAL", "Fatal")]
    [InlineData("CRASH_UNIT_ID,CRASH_RECORD_ID,CRASH_DATE|1,a,01/02/2022", "Unknown")]
    public void A_table_of_people_or_vehicles_is_a_companion(string rows, string severities)
    {
        var table = TableOf(rows);

        var publisher = CrashPublisher.Of(table);

        Assert.NotNull(publisher);
        Assert.True(publisher.IsCompanion);
        Assert.Equal(severities, SeveritiesOf(table, publisher.Fill(table, new CrashOptions())));
    }

    [Theory]
    [InlineData("accident_index,date,severity|a,2020-01-13,1")]
    [InlineData("case_id,collision_date,collision_severity|a,2020-01-13,1")]
    [InlineData("collision_id,crash_date_time,severity|a,2020-01-13,1")]
    [InlineData("crash_year,crash_severity|2020,Fatal")]
    public void Common_names_identify_no_publisher(string rows) => Assert.Null(CrashPublisher.Of(TableOf(rows)));

    [Fact]
    public void The_users_options_prevail_and_the_codes_stay_with_their_own_column()
    {
        var table = TableOf("accident_index,accident_severity,rank,date|a,1,1,01/02/2020|b,2,2,01/02/2020");
        var publisher = CrashPublisher.Of(table);
        Assert.NotNull(publisher);

        var recoded = publisher.Fill(table, new CrashOptions { SeverityCodes = "2=injury", Id = "rank" });
        var renamed = publisher.Fill(table, new CrashOptions { Severity = "rank" });

        Assert.Equal("rank", recoded.Id);
        Assert.Equal("Fatal Injury", SeveritiesOf(table, recoded));
        Assert.Equal("Unknown Unknown", SeveritiesOf(table, renamed));
    }

    [Theory]
    [InlineData("1757000.5,5920000.5", "EPSG:2193")]
    [InlineData("174.76,-36.85", null)]
    [InlineData("19454000,-4418000", null)]
    public void A_profiles_grid_applies_only_to_eastings_in_its_range(string position, string? crs)
    {
        var table = TableOf($"X,Y,crashYear,crashSeverity,tlaName|{position},2020,Fatal Crash,Auckland");

        Assert.Equal(crs, CrashPublisher.Of(table)?.Fill(table, new CrashOptions()).Crs?.Name);
    }

    [Fact]
    public void Every_profile_credits_its_source_and_needs_several_columns()
    {
        var tables = PublisherProfile.All.SelectMany(profile => profile.Tables).ToArray();

        Assert.All(PublisherProfile.All, profile => Assert.NotEmpty(profile.Source));
        Assert.All(tables.SelectMany(table => table.IdentifiedBy), set => Assert.True(set.Length > 1));
        Assert.All(tables, table => SeverityCodes.Parse(table.SeverityCodes ?? ""));
    }

    private static Table TableOf(string rows)
    {
        var bytes = Encoding.UTF8.GetBytes(rows.Replace('|', '\n'));
        return TableReader.Read("table.csv", bytes, new TableOptions(), _ => true, warnings: []);
    }

    private static string SeveritiesOf(Table table, CrashOptions options) =>
        string.Join(' ', SeveritySources.Find(table, options).Read(table.RowCount, crashOf: _ => null));
}
