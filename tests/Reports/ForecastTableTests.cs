using System.Text;
using CsCheck;
using RoadRisk.Reports;

namespace RoadRisk.Tests.Reports;

public class ForecastTableTests
{
    [Fact]
    public void Cells_are_written_plainly_and_formulas_are_disarmed()
    {
        object?[] plain = [1, -0.5, true, null, "-12", "x;=1"];
        object?[] awkward = ["=1+1", "+1", "-1+1", "@A1", "\tx", "say \"hi\""];
        var table = new ForecastTable(["a", "b", "c", "d", "e", "f"], [plain, awkward]);

        var csv = Encoding.UTF8.GetString(table.ToCsv());

        const string Header = "a,b,c,d,e,f\n";
        const string Plain = "1,-0.5,true,,-12,\"x;=1\"\n";
        const string Disarmed = "'=1+1,'+1,'-1+1,'@A1,\"'\tx\",\"say \"\"hi\"\"\"\n";
        Assert.Equal(Header + Plain + Disarmed, csv);
    }

    [Fact]
    public void Any_text_survives_the_csv()
    {
        var texts = Gen.String[Gen.Char["ab,;\"'\n\r =東"], 0, 10];

        texts.ForAll(text =>
        {
            // The letter in front keeps it from being disarmed as a formula.
            var name = $"x{text}";
            var table = new ForecastTable(
                ["name", "n"],
                [
                    [name, 1],
                ]
            );

            var rows = Csv.Parse(Encoding.UTF8.GetString(table.ToCsv()));

            Assert.Equal(name, rows[0].Text("name"));
        });
    }

    [Fact]
    public void Rounding_keeps_significant_digits_and_drops_what_is_not_finite()
    {
        Assert.Equal(123.46, ForecastTable.Rounded(123.456, digits: 5));
        Assert.Equal(1.2346e-9, ForecastTable.Rounded(1.23456e-9, digits: 5));
        Assert.Null(ForecastTable.Rounded(double.NaN));
        Assert.Null(ForecastTable.Rounded(double.PositiveInfinity));
    }
}
