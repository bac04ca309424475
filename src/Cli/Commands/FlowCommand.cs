using System.CommandLine;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Flow;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

internal static class FlowCommand
{
    public static Command Create(Screen screen) => new AnalysisCommand(
        screen,
        new FlowAnalysis(),
        "Forecast each detector's traffic, from the next step to the next day.",
        new Argument<string[]>(FlowAnalysis.Flows) { HelpName = "FLOWS", Arity = ArgumentArity.OneOrMore, Description = "Volumes in steps of 5 to 60 minutes: a row per reading, a column per detector, or a row per day." },
        [
            Setting.Choice<FlowMethod>("--model", "mp, sd and dsd are the variants of Mai et al.; auto also tries a smoothed profile, and takes the best. [default: auto]"),
            Setting.Flag("--weekdays", "Leave out Saturdays and Sundays."),
            Setting.Flag("--univariate", "Use no other detector's readings."),
            Setting.Flag("--compare", "Score every variant, as auto does."),
            Setting.Text("--lags", "L,L", "The AR and MA lags, in steps. [default: 1 and a day]"),
            Setting.Whole("--fit-days", "N", "How many of the latest days are fitted. [default: 56]"),
            Setting.Text("--detector", "COLUMN", "The column that names the detector."),
            Setting.Time(),
            .. Setting.Shared("steps"),
            Setting.Whole("--chains", "N", "Chains. [default: 4]"),
            Setting.Whole("--draws", "N", "Draws per chain, before any extension, and three times that for linked detectors. [default: 600]"),
        ],
        AnalysisCommand.FileOption(FlowAnalysis.Links, "A table of upstream and downstream detectors."),
        AnalysisCommand.FileOption(CarriedFit.Role, "The fit.json of an earlier run, to forecast from newer readings without fitting."));
}
