using Microsoft.DurableTask;
using RoadRisk.Data.Daily;
using RoadRisk.Pipeline.Crashes;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Daily;

internal sealed class DailyAnalysis : Analysis<DailySettings>
{
    // The roles of its files.
    public const string Days = "days";
    public const string Weather = "weather";

    public const string SeriesOrchestration = "DailySeries";

    public override string Name => "daily";

    public override string Title => "Day by day";

    public override int ModelVersion => 1;

    public override Cadence Cadence => Cadence.Monthly;

    public override string Needs => "a table of crashes by day, or crash records with the day of each crash";

    public override IEnumerable<TaskDefinition> Tasks =>
        [
            TaskDefinition.Orchestrator<Part, bool>(SeriesOrchestration, OrchestrateSeriesAsync),
            TaskDefinition.Activity(backend => new PlanDays(backend)),
            TaskDefinition.Activity(backend => new FitOrder(backend)),
            TaskDefinition.Activity(backend => new SummariseDays(backend)),
            TaskDefinition.Activity(backend => new ForecastDays(backend)),
        ];

    public static async Task<bool> OrchestrateSeriesAsync(TaskOrchestrationContext context, Part series)
    {
        await Trial.AllAsync(context, series, nameof(FitOrder));
        return await context.CallStepAsync<bool>(nameof(SummariseDays), series);
    }

    public override Task OrchestrateAsync(TaskOrchestrationContext context, RunRef run) =>
        FanOut.BetweenAsync(context, run, nameof(PlanDays), SeriesOrchestration, nameof(ForecastDays));

    public override bool RecognisesExtra(string file, byte[] bytes) => WeatherReader.IsRecognised(file, bytes);

    protected override Contents Read(UserFile[] files, DailySettings settings)
    {
        var input = new DailyInput(files[0].Content(), files.Find(Weather)?.Content(), settings.ForReader());
        return Contents.OfSeries(input.Grid, input.Choices, input.Warnings);
    }

    protected override bool Recognises(string file, byte[] bytes, DailySettings settings) =>
        DailyInput.IsRecognised(file, bytes, settings.ForReader());

    /// <summary>A table of days if the study has one, or else its crash records, and then any weather.</summary>
    protected override async Task<UserFile[]> ChooseFilesAsync(StudyFiles files, DailySettings settings)
    {
        var counts = await files.MainTableAsync(this, Days, settings.File);
        if (counts.Length == 0)
        {
            counts = await CrashFiles.ChooseAsync(
                files,
                settings.Prepare,
                withNetwork: false,
                withZones: false,
                withDays: true
            );
        }

        if (counts.Length == 0)
        {
            return [];
        }

        var weather = await files.ExtraAsync(Weather, settings.Weather, RecognisesExtra);
        return [.. counts, .. weather];
    }
}
