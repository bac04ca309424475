using System.Text;
using RoadRisk.Data;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Tests.Pipeline.Studies;

public class StudySettingsTests
{
    [Fact]
    public void Spelling_order_and_defaults_make_no_other_run() => Assert.Equal(
        Settle("""{"hotspots": {"threshold": 5, "until": "2020"}}"""),
        Settle("\uFEFF// Ours\n" + """{"format_version": 1, "hotspots": {"until": 2020, "model": "AUTO", "seed": 1, "count": null, "threshold": 5,}}"""));

    [Theory]
    [InlineData("""{"hotspots": {"treshold": 5}}""", "\"treshold\" is not a setting of hotspots. Did you mean \"threshold\"?")]
    [InlineData("""{"hotspots": {"rank-by": "mean"}}""", "Did you mean \"rank_by\"?")]
    [InlineData("""{"hotspot": {}}""", "Did you mean \"hotspots\"?")]
    [InlineData("""{"hotspots": {"threshold": "ten"}}""", "threshold cannot be \"ten\". It must be a whole number")]
    [InlineData("""{"hotspots": {"model": "paper, eb"}}""", "It must be one of auto, paper and eb")]
    [InlineData("""{"hotspots": {"model": 1}}""", "It must be one of auto, paper and eb")]
    [InlineData("""{"hotspots": 3}""", "must be an object")]
    [InlineData("""{"hotspots": {"seed": 1, "seed": 2}}""", "not valid JSON")]
    [InlineData("""{"hotspots": {"site": "\ud800"}}""", "not valid JSON")]
    [InlineData("{\n\"hotspots\": {\n\"seed\" 1}}", "study.json, line 3")]
    [InlineData("[[[[[[[[[[[[1]]]]]]]]]]]]", "depth")]
    [InlineData("""{"format_version": 2}""", "reads version 1")]
    public void A_mistake_is_named(string json, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Settle(json)).Message);

    private static string Settle(string json) => new HotspotAnalysis().Settle(StudySettings.Section(Encoding.UTF8.GetBytes(json), "hotspots")).GetRawText();
}
