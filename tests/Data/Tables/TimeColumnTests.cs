using System.Text;
using CsCheck;
using RoadRisk.Data;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Tables;

public class TimeColumnTests
{
    [Theory]
    [InlineData("2019-03")]
    [InlineData("2019/3")]
    [InlineData("201903")]
    [InlineData("2019M03")]
    [InlineData("03/2019")]
    [InlineData("3.2019")]
    [InlineData("Mar-19")]
    [InlineData("March 2019")]
    [InlineData("2019 MAR")]
    [InlineData("März 2019")]
    [InlineData("marzo de 2019")]
    [InlineData("2019年3月")]
    [InlineData("2019-03-01T00:00:00Z")]
    [InlineData("01.03.2019")]
    [InlineData("43525")]
    public void A_month_may_be_spelt_in_any_usual_way(string text) => Assert.Equal(new DateTime(2019, 3, 1), TimeSpelling.Of(text).DayFirst);

    [Fact]
    public void Any_time_comes_back_from_any_usual_spelling() => Gen.Select(Gen.Int[0, 20_000_000], Gen.Int[0, 7]).ForAll(c =>
    {
        string[] formats = ["yyyy-MM-dd HH:mm", "yyyy/M/d H:mm:ss", "yyyy-MM-dd'T'HH:mm:ss.fff'+02:00'", "dd/MM/yyyy HH:mm", "M/d/yyyy h:mm tt", "d.M.yy HH:mm", "ddd, d MMM yyyy HH:mm", "MMMM d, yyyy h:mm:ss tt"];
        var time = new DateTime(1990, 1, 1).AddMinutes(c.Item1);
        var spelling = TimeSpelling.Of(time.ToString(formats[c.Item2]));
        Assert.Equal(time, c.Item2 == 4 ? spelling.MonthFirst : spelling.DayFirst);
    }, count: 500);

    [Theory]
    [InlineData("2019")]
    [InlineData("2019-13")]
    [InlineData("31/02/2019")]
    [InlineData("2019-03-01 25:00")]
    [InlineData("Mayor 2019")]
    [InlineData("12.5")]
    public void What_is_no_time_is_not_taken_for_one(string text) => Assert.False(TimeSpelling.Of(text).IsTime);

    [Theory]
    [InlineData("date\n01/02/2019\n13/02/2019", null, "2019-02-01")]
    [InlineData("date\n01/02/2019\n02/13/2019", null, "2019-01-02")]
    [InlineData("date\n02/01/2019\n03/01/2019", TimeAxis.Month, "2019-02-01")]
    [InlineData("date\n02/01/2019\n03/01/2019", TimeAxis.Day, "2019-01-02")]
    [InlineData("Year,Month,n\n2019,Feb,1\n2019,3,1", TimeAxis.Month, "2019-02-01")]
    [InlineData("day,month,year\n7,2,2019\n8,2,2019", null, "2019-02-07")]
    public void The_order_comes_from_the_whole_column(string csv, int? step, string first) => Assert.Equal(DateTime.Parse(first), Resolve(csv, step)[1]);

    [Theory]
    [InlineData("date\n01/02/2019\n03/04/2019", "row 2, column date: \"01/02/2019\" could be 1 February or 2 January")]
    [InlineData("date\n13/02/2019\n02/13/2019", "row 3, column date: \"02/13/2019\" has the month first, but \"13/02/2019\" in row 2")]
    public void It_asks_only_where_the_order_stays_unclear(string csv, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Resolve(csv, null)).Message);

    private static DateTime?[] Resolve(string csv, int? step)
    {
        var table = TableReader.Read("t.csv", Encoding.UTF8.GetBytes(csv), new TableOptions(), _ => false, []);
        return TimeColumn.Find(table, null, "--time")?.Resolve(table, null, step) ?? [];
    }
}
