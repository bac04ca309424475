using RoadRisk.Reports;
using Spectre.Console;

namespace RoadRisk.Cli.Terminal;

/// <summary>What the command prints: results on standard output, and progress and faults on standard error.</summary>
/// <param name="isTerminal">The writers are the process's own, and so may be a terminal.</param>
internal sealed class Screen(TextWriter output, TextWriter errors, bool isTerminal = false)
{
    private const int NameWidth = 60, UnlimitedWidth = 400;

    public TextWriter Output => output;

    public TextWriter Errors => errors;

    /// <summary>Users' text must not move the cursor, recolour the terminal or reverse the line.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') ? ' ' : letter));

    public void Say(string line) => output.WriteLine(Printable(line));

    public void Note(string line) => errors.WriteLine(Printable(line));

    public void Error(string message) => Note($"error: {message}");

    public void Show(Digest digest)
    {
        Array.ForEach(digest.Choices, Note);
        Array.ForEach(digest.Warnings, warning => Note($"warning: {warning}"));

        var table = new Table().Border(TableBorder.Simple);
        foreach (var (index, heading) in digest.Columns.Index())
        {
            table.AddColumn(new TableColumn(new Text(Printable(heading), new Style(decoration: Decoration.Bold))) { Alignment = index == digest.NameColumn ? Justify.Left : Justify.Right });
        }

        foreach (var row in digest.Rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell.Length > NameWidth ? $"{cell[..(NameWidth / 2)]}…{cell[^(NameWidth / 2 - 1)..]}" : cell))));
        }

        Say("");
        Say(digest.Headline);
        On(output, isTerminal && !Console.IsOutputRedirected).Write(table);
        Array.ForEach(digest.Evidence, Say);
    }

    /// <summary>A bar on a terminal; elsewhere, a line for each tenth.</summary>
    /// <param name="work">Is given a way to report its progress, from 0 to 1.</param>
    public async Task<T> WithProgressAsync<T>(string title, Func<Action<double>, Task<T>> work)
    {
        if (isTerminal && !Console.IsErrorRedirected && On(errors, interactive: true) is { Profile.Capabilities: { Ansi: true, Interactive: true } } console)
        {
            return await console.Progress().AutoClear(true)
                .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
                .StartAsync(context =>
                {
                    var bar = context.AddTask(Markup.Escape(title), maxValue: 1);
                    return work(share => bar.Value = share);
                });
        }

        var shown = -1;
        return await work(share =>
        {
            if ((int)(10 * share) > shown)
            {
                shown = (int)(10 * share);
                Note($"{title}: {10 * shown}%");
            }
        });
    }

    private static IAnsiConsole On(TextWriter writer, bool interactive)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = interactive ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = interactive ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = interactive ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!interactive)
        {
            console.Profile.Width = UnlimitedWidth;
        }

        return console;
    }
}
