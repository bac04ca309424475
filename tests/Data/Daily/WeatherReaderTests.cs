using System.Text;
using RoadRisk.Data.Daily;
using RoadRisk.Data.Tables;

namespace RoadRisk.Tests.Data.Daily;

public class WeatherReaderTests
{
    /// <summary>Converting from Fahrenheit leaves rounding error, well beyond this many decimals.</summary>
    private const int Decimals = 9;

    [Theory]
    [InlineData("date,temperature,rain\n2020-01-01,-5,0\n2020-01-02,10,12.7\n")]
    [InlineData("Date;Temperature;Rain\n2020-01-01;-5 °C;0 mm\n2020-01-02;10°C;12,7mm\n")]
    [InlineData("date,temperature,rain\n2020-01-01,23 °F,T\n2020-01-02,50 °F,0.5 in\n")]
    [InlineData("DATE,TMIN,TMAX,PRCP_IN\n2020-01-01,13,33,0.1\n2020-01-02,40,60,0.11\n")]
    public void Units_in_the_cells_or_the_header_give_the_same_weather(string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var threshold = WeatherReader.UsualRainThreshold;
        var warnings = new List<string>();

        var weather = WeatherReader.Read("w.csv", bytes, new TableOptions(), threshold, choices: [], warnings);

        var celsius = weather.Temperature.Select(degrees => Math.Round(degrees ?? double.NaN, Decimals));
        double?[] isWet = [weather.Rain(weather.First), weather.Rain(weather.First.AddDays(1))];
        Assert.Equal([-5, 10], celsius);
        Assert.Equal([0, 1], isWet);
        Assert.Empty(warnings);
    }
}
