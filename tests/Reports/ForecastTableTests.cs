using System.Text;
using CsCheck;
using RoadRisk.Reports;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Tests.Reports;

public class ForecastTableTests
{
    [Fact]
    public void Cells_are_written_plainly_and_formulas_are_disarmed() => Assert.Equal(
        "a,b,c,d,e,f\n1,-0.5,true,,-12,\"x;=1\"\n'=1+1,'+1,'-1+1,'@A1,\"'\tx\",\"say \"\"hi\"\"\"\n",
        Encoding.UTF8.GetString(new ForecastTable(["a", "b", "c", "d", "e", "f"], [[1, -0.5, true, null, "-12", "x;=1"], ["=1+1", "+1", "-1+1", "@A1", "\tx", "say \"hi\""]]).ToCsv()));

    [Fact]
    public void Any_text_survives_the_csv() => Gen.String[Gen.Char["ab,;\"'\n\r =東"], 0, 10].ForAll(text =>
        Assert.Equal($"x{text}", Csv.Parse(Encoding.UTF8.GetString(new ForecastTable(["name", "n"], [[$"x{text}", 1]]).ToCsv()))[0].Text("name")));

    [Fact]
    public void Rounding_keeps_significant_digits_and_drops_what_is_not_finite() => Assert.Equal(
        [123.46, 1.2346e-9, null, null], [ForecastTable.Rounded(123.456, 5), ForecastTable.Rounded(1.23456e-9, 5), ForecastTable.Rounded(double.NaN), ForecastTable.Rounded(double.PositiveInfinity)]);

    [Fact]
    public void Text_in_markup_is_escaped_and_markup_is_not()
    {
        var name = "<b>\"&'";
        Assert.Equal("<p title=\"&lt;b&gt;&quot;&amp;&#39;\"><i>1</i></p>", Html.Of($"<p title=\"{name}\">{Html.Of($"<i>{1}</i>")}</p>").ToString());
    }
}
