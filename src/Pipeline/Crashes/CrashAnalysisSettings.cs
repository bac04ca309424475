using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Pipeline.Crashes;

/// <summary>The settings of an analysis that can start from crash records.</summary>
internal abstract record CrashAnalysisSettings : AnalysisSettings
{
    /// <summary>A copy of study.json's section of that name.</summary>
    public CrashSettings? Prepare { get; init; }

    protected override void CheckSections() => Prepare?.Check();
}
