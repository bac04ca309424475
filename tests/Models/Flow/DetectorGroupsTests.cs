using RoadRisk.Models.Flow;

namespace RoadRisk.Tests.Models.Flow;

public class DetectorGroupsTests
{
    [Fact]
    public void Every_detector_of_a_long_corridor_is_forecast_once_beside_its_upstream()
    {
        var numbers = Enumerable.Range(0, 20);
        var detectors = numbers.Select(InCorridor).ToArray();

        var groups = DetectorGroups.Of(detectors).ToArray();

        var forecast = groups.SelectMany(group => group).Where(detector => detector.IsForecast);
        Assert.Equal(numbers, forecast.Select(detector => int.Parse(detector.Name)).Order());
        Assert.All(groups, group =>
        {
            var names = group.Select(detector => detector.Name);
            var upstream = group.SelectMany(detector => detector.Upstream);
            Assert.True(group.Length <= DetectorGroups.MaxDetectors);
            Assert.Empty(upstream.Except(names));
        });
    }

    /// <summary>Each is fed by the one before, but for a break that leaves a long web and a short one.</summary>
    private static Detector InCorridor(int number)
    {
        var startsWeb = number is 0 or 17;
        string[] upstream = [$"{number - 1}"];
        return new Detector($"{number}", Values: [], startsWeb ? [] : upstream);
    }
}
