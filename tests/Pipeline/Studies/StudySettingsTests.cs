using System.Text;
using System.Text.Json;
using RoadRisk.Data;
using RoadRisk.Pipeline.Hotspots;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Tests.Pipeline.Studies;

public class StudySettingsTests
{
    [Fact]
    public void Spelling_order_and_defaults_make_no_other_run()
    {
        const string byteOrderMark = "\uFEFF";
        const string tidy = """{"hotspots": {"threshold": 5, "until": "2020"}}""";
        const string untidy = """
            // Ours
            {
                "format_version": 1,
                "hotspots": {"until": 2020, "model": "AUTO", "seed": 1, "count": null, "threshold": 5,}
            }
            """;

        Assert.Equal(Settle(tidy), Settle(byteOrderMark + untidy));
    }

    [Fact]
    public void An_overridden_setting_keeps_its_place_in_the_text_that_run_ids_hash()
    {
        var settled = Settle("""{"hotspots": {"horizon": 2, "until": 2020}}""");

        var keys = JsonElement.Parse(settled).EnumerateObject().Select(setting => setting.Name);
        Assert.Equal(["seed", "until", "horizon", "backtest"], keys.TakeLast(4));
    }

    [Theory]
    [InlineData(
        """{"hotspots": {"treshold": 5}}""",
        "\"treshold\" is not a setting of hotspots. Did you mean \"threshold\"?"
    )]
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
    public void A_mistake_is_named(string json, string message)
    {
        var refusal = Assert.Throws<InputException>(() => Settle(json));

        Assert.Contains(message, refusal.Message);
    }

    private static string Settle(string json)
    {
        var section = StudySettings.Section(Encoding.UTF8.GetBytes(json), "hotspots");
        return new HotspotAnalysis().Settle(section).GetRawText();
    }
}
