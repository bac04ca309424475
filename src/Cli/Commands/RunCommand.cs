using System.CommandLine;
using System.Text.Json.Nodes;
using RoadRisk.Cli.Terminal;
using RoadRisk.Pipeline.Studies;

namespace RoadRisk.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(Screen screen)
    {
        var folder = new Argument<string>("study") { HelpName = "STUDY_DIR", Description = "A folder of input files, with a study.json if you have settings." };
        var (output, storage, name) = (SharedOptions.Out("roadrisk-results"), SharedOptions.Storage(), SharedOptions.Study("the folder's name"));
        var refit = new Option<bool>("--refit") { Description = "Fit flow and roads again, where they would forecast from their last fit." };
        var settings = Array.FindAll(Setting.Periods("steps"), setting => setting.Option.Name != "--horizon");
        var command = new Command("run", "Run every analysis that a folder's files allow, and write one briefing.") { folder, output };
        Array.ForEach([.. settings.Select(setting => setting.Option), refit, storage, name], command.Add);
        command.SetAction((parsed, stop) =>
        {
            var (path, overrides) = (parsed.GetRequiredValue(folder), new JsonObject());
            Array.ForEach(settings, setting => setting.Apply(parsed, overrides));
            var study = parsed.GetValue(name) is { } named ? Study.Named(named) : new Study(SafeNames.ForStoredFile(path.Length == 0 ? "" : new DirectoryInfo(path).Name));
            return new StudyRun(screen, parsed.GetRequiredValue(output), parsed.GetValue(storage)).RunAsync(path, study, overrides, parsed.GetValue(refit), stop);
        });
        return command;
    }
}
