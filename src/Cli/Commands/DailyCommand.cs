using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Daily;
using RoadRisk.Pipeline.Daily;

namespace RoadRisk.Cli.Commands;

internal static class DailyCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new DailyAnalysis(),
        "Forecast each day's crashes, and say what weather does.",
        AnalysisCommand.OneFile(DailyAnalysis.Days, "A table of counts by day, with or without weather, or crash records."),
        [
            Setting.Choice<DailyMethod>("--model", "auto has counts, a moving level and holidays; paper is the regression of Procházka et al. [default: auto]"),
            Setting.RainThreshold(),
            Setting.Text("--country", "CODE", "For auto: whose public holidays to use, such as GB, or none. [default: those that fit best]"),
            Setting.Text("--covariates", "TERMS", "Further regressors, or none. [default: the other columns of numbers]"),
            Setting.Whole("--variant", "1|2|3", "The paper's: with weather, without, or with further terms too. [default: by BIC]"),
            Setting.Whole("--harmonics", "K", "The paper's Fourier pairs. [default: by BIC]"),
            Setting.Text("--order", "P,Q", "The paper's ARMA orders. [default: by BIC]"),
            Setting.Text("--trend-break", "DAY|search|none", "Where the paper's trend levels off. [default: search]"),
            Setting.Text("--series", "COLUMN", "The column that names the series."),
            Setting.Time(),
            .. Setting.Shared("days"),
        ],
        AnalysisCommand.FileOption(DailyAnalysis.Weather, "Daily temperature and precipitation, if the table lacks them."));
}
