using RoadRisk.Reports;
using Spectre.Console;

namespace RoadRisk.Cli.Terminal;

/// <summary>What the command prints: results on standard output, and progress and faults on standard error.</summary>
/// <param name="isTerminal">The writers are the process's own, and so may be a terminal.</param>
internal sealed class Screen(TextWriter output, TextWriter errors, bool isTerminal = false)
{
    /// <summary>A longer name loses its middle, so that the table's figures stay in view.</summary>
    private const int CellWidth = 60;

    /// <summary>Wider than any table, so that nothing is wrapped in a file or a pipe.</summary>
    private const int UnlimitedWidth = 400;

    public TextWriter Output => output;

    public TextWriter Errors => errors;

    /// <summary>Users' text must not move the cursor, recolour the terminal or reverse the line.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => IsUnsafe(letter) ? ' ' : letter));

    public void Say(string line) => output.WriteLine(Printable(line));

    public void Note(string line) => errors.WriteLine(Printable(line));

    public void Warn(string message) => Note($"warning: {message}");

    public void Error(string message) => Note($"error: {message}");

    public void Show(Digest digest)
    {
        foreach (var choice in digest.Choices)
        {
            Note(choice);
        }

        foreach (var warning in digest.Warnings)
        {
            Warn(warning);
        }

        Say("");
        Say(digest.Headline);
        var console = isTerminal && !Console.IsOutputRedirected ? Interactive(output) : Plain(output);
        console.Write(TableOf(digest));

        foreach (var line in digest.Evidence)
        {
            Say(line);
        }
    }

    /// <summary>A bar on a terminal; elsewhere, a line for each tenth.</summary>
    /// <param name="work">Is given a way to report its progress, from 0 to 1.</param>
    public Task<T> WithProgressAsync<T>(string title, Func<Action<double>, Task<T>> work)
    {
        if (isTerminal && !Console.IsErrorRedirected)
        {
            var console = Interactive(errors);
            if (console.Profile.Capabilities is { Ansi: true, Interactive: true })
            {
                return WithBarAsync(console, title, work);
            }
        }

        return WithLinesAsync(title, work);
    }

    private static Task<T> WithBarAsync<T>(IAnsiConsole console, string title, Func<Action<double>, Task<T>> work)
    {
        ProgressColumn[] columns =
        [
            new SpinnerColumn(),
            new TaskDescriptionColumn(),
            new ProgressBarColumn(),
            new PercentageColumn(),
            new ElapsedTimeColumn(),
        ];
        var progress = console.Progress().AutoClear(enabled: true).Columns(columns);
        return progress.StartAsync(context =>
        {
            var bar = context.AddTask(Markup.Escape(title), maxValue: 1);
            return work(share => bar.Value = share);
        });
    }

    private Task<T> WithLinesAsync<T>(string title, Func<Action<double>, Task<T>> work)
    {
        var tenthsShown = -1;
        return work(share =>
        {
            var tenths = (int)(10 * share);
            if (tenths > tenthsShown)
            {
                tenthsShown = tenths;
                Note($"{title}: {10 * tenths}%");
            }
        });
    }

    private static Table TableOf(Digest digest)
    {
        var table = new Table().Border(TableBorder.Simple);
        var bold = new Style(decoration: Decoration.Bold);
        foreach (var (index, heading) in digest.Columns.Index())
        {
            var alignment = index == digest.NameColumn ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(Printable(heading), bold)) { Alignment = alignment });
        }

        foreach (var row in digest.Rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(Shorten(cell)))));
        }

        return table;
    }

    private static string Shorten(string cell)
    {
        if (cell.Length <= CellWidth)
        {
            return cell;
        }

        const int headLength = CellWidth / 2;
        const int tailLength = CellWidth - headLength - 1;
        return $"{cell[..headLength]}…{cell[^tailLength..]}";
    }

    private static bool IsUnsafe(char letter)
    {
        var changesDirection = letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        return changesDirection || char.IsControl(letter);
    }

    private static IAnsiConsole Interactive(TextWriter terminal)
    {
        var settings = SettingsFor(terminal);
        settings.Ansi = AnsiSupport.Detect;
        settings.ColorSystem = ColorSystemSupport.Detect;
        settings.Interactive = InteractionSupport.Yes;
        return AnsiConsole.Create(settings);
    }

    private static IAnsiConsole Plain(TextWriter writer)
    {
        var settings = SettingsFor(writer);
        settings.Ansi = AnsiSupport.No;
        settings.ColorSystem = ColorSystemSupport.NoColors;
        settings.Interactive = InteractionSupport.No;

        var console = AnsiConsole.Create(settings);
        console.Profile.Width = UnlimitedWidth;
        return console;
    }

    /// <summary>The default enrichers would override these settings on a CI server.</summary>
    private static AnsiConsoleSettings SettingsFor(TextWriter writer) =>
        new()
        {
            Out = new AnsiConsoleOutput(writer),
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        };
}
