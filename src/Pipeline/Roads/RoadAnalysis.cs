using Microsoft.DurableTask;
using RoadRisk.Data.Daily;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Roads;

internal sealed class RoadAnalysis : Analysis<RoadSettings>
{
    public const string Section = "roads";
    public const string WeightsFile = "weights.json";

    /// <summary>The role of its file of weather.</summary>
    public const string Weather = "weather";

    public override string Name => Section;

    public override string Title => "The riskiest roads";

    public override int ModelVersion => Models.Roads.WeightsInfo.Version;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs => "crash records with the day of each crash, and a road network";

    public override string FitFile => WeightsFile;

    public override IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Activity(backend => new PlanRoads(backend)),
            TaskDefinition.Activity(backend => new StartTraining(backend)),
            TaskDefinition.Activity(backend => new CheckTraining(backend)),
            TaskDefinition.Activity(backend => new StopTraining(backend)),
            TaskDefinition.Activity(backend => new ForecastRoads(backend)),
        ];

    public override async Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run)
    {
        var fan = await context.CallStepAsync<Fan>(nameof(PlanRoads), run);
        string? failure = null;
        if (fan.Parts > 0)
        {
            failure = await TrainingOrchestration.RunAsync(context, run, TimeSpan.FromMinutes(fan.Minutes));
        }

        await context.CallStepAsync<bool>(nameof(ForecastRoads), new Trained(run, failure));
    }

    protected override bool Recognises(string file, byte[] bytes, RoadSettings settings) => false;

    protected override bool KeepsFit(RoadSettings settings, TimeSpan age, bool isTimer) =>
        age.TotalDays < settings.RetrainDays;

    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, RoadSettings settings)
    {
        var records = await CrashFiles.ChooseAsync(
            files,
            settings.Prepare,
            withNetwork: true,
            withZones: false,
            withDays: true
        );
        if (!CrashFiles.HasNetwork(records))
        {
            return [];
        }

        var weather = await files.ExtraAsync(Weather, settings.Weather, WeatherReader.IsRecognised);
        return [.. records, .. weather];
    }
}
