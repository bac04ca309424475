using System.Text;
using CsCheck;
using RoadRisk.Data;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Tables;

public class TimeColumnTests
{
    private static readonly (string Format, DateOrder Order)[] UsualSpellings =
    [
        ("yyyy-MM-dd HH:mm", DateOrder.Dmy),
        ("yyyy/M/d H:mm:ss", DateOrder.Dmy),
        ("yyyy-MM-dd'T'HH:mm:ss.fff'+02:00'", DateOrder.Dmy),
        ("dd/MM/yyyy HH:mm", DateOrder.Dmy),
        ("M/d/yyyy h:mm tt", DateOrder.Mdy),
        ("d.M.yy HH:mm", DateOrder.Dmy),
        ("ddd, d MMM yyyy HH:mm", DateOrder.Dmy),
        ("MMMM d, yyyy h:mm:ss tt", DateOrder.Dmy),
    ];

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
    public void A_month_may_be_spelt_in_any_usual_way(string text) =>
        Assert.Equal(new DateTime(2019, 3, 1), TimeSpelling.Of(text).DayFirst);

    [Fact]
    public void Any_time_comes_back_from_any_usual_spelling()
    {
        // From 1990 to 2028, where a year of two digits is not in doubt.
        var times = Gen.Int[0, 20_000_000].Select(minutes => new DateTime(1990, 1, 1).AddMinutes(minutes));
        var spellings = Gen.Int[0, UsualSpellings.Length - 1];

        Gen.Select(times, spellings).ForAll(Check, count: 500);

        static void Check((DateTime Time, int Spelling) sample)
        {
            var (format, order) = UsualSpellings[sample.Spelling];

            var read = TimeSpelling.Of(sample.Time.ToString(format));

            Assert.Equal(sample.Time, order == DateOrder.Mdy ? read.MonthFirst : read.DayFirst);
        }
    }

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
    public void The_order_comes_from_the_whole_column(string csv, int? step, string first)
    {
        var times = Resolve(csv, step);

        // The value before the first row's is the empty text.
        Assert.Equal(DateTime.Parse(first), times[1]);
    }

    [Theory]
    [InlineData("date\n01/02/2019\n03/04/2019", "row 2, column date: \"01/02/2019\" could be 1 February or 2 January")]
    [InlineData(
        "date\n13/02/2019\n02/13/2019",
        "row 3, column date: \"02/13/2019\" has the month first, but \"13/02/2019\" in row 2"
    )]
    public void It_asks_only_where_the_order_stays_unclear(string csv, string message)
    {
        var error = Assert.Throws<InputException>(() => Resolve(csv, step: null));

        Assert.Contains(message, error.Message);
    }

    private static DateTime?[] Resolve(string csv, int? step)
    {
        var bytes = Encoding.UTF8.GetBytes(csv);
        var table = TableReader.Read("t.csv", bytes, new TableOptions(), isKnownName: _ => false, warnings: []);
        var time = TimeColumn.Find(table, named: null, "--time");
        return time?.Resolve(table, chosen: null, step) ?? [];
    }
}
