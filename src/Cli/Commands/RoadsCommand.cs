using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Models.Roads;
using RoadRisk.Pipeline.Roads;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

internal static class RoadsCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new RoadAnalysis(),
        "Forecast each road's risk for the next 14 days.",
        PrepareCommand.Crashes(),
        [
            Setting.Choice<RoadMethod>("--model", "gnn improves on eb, empirical Bayes; auto takes the better; paper is Gao et al. [default: auto]"),
            Setting.Text("--scores", "S,S,F,O", "The risk scores of a slight, a serious, a fatal and any other crash. [default: 1,2,3,1]"),
            Setting.RainThreshold(),
            Setting.Flag("--compare", "Also train and score the paper's comparison models."),
            Setting.Whole("--epochs", "N", "The most that training takes. [default: 20]"),
            Setting.Number("--deadline-minutes", "M", "After this, empirical Bayes is published instead. [default: 120]"),
            .. Setting.Periods("days"),
            Setting.Whole("--max-origins", "N", "The most that a backtest has. [default: 26]"),
            .. PrepareCommand.Reading().Select(setting => setting with { Section = "prepare" }),
        ],
        PrepareCommand.Network(),
        AnalysisCommand.FileOption(RoadAnalysis.Weather, "Daily temperature and precipitation."),
        AnalysisCommand.FileOption(CarriedFit.Role, "The weights.json of an earlier run, to forecast from without training."));
}
