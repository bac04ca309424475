using RoadRisk.Data;
using RoadRisk.Data.Flow;
using RoadRisk.Models;
using RoadRisk.Models.Backtesting;
using RoadRisk.Models.Flow;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Pipeline.Tasks;
using RoadRisk.Reports;
using RoadRisk.Reports.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <summary>
/// Reads and checks the readings and links. It lays them after a stored fit where it can, and otherwise has them
/// fitted.
/// </summary>
internal sealed class FlowPlanner(UserFile[] files, FlowSettings settings)
{
    /// <summary>Bounds backtest.csv, which the last step holds in memory.</summary>
    private const int MaxBacktestRows = 2_000_000;

    // How many names a message lists before it counts the rest.
    private const int ListedFiles = 3;
    private const int ListedDetectors = 5;

    private readonly List<string> choices = [];
    private readonly List<string> warnings = [];

    public FlowPlan Plan()
    {
        var carried = files.Find(CarriedFit.Role);
        var fit = carried is null ? null : Documents.Read<FlowFit>(carried, stored => stored.IsWhole());
        var stored = fit?.Readings();
        var parts = FlowInput.Read(
            files.ContentsOf(FlowAnalysis.Flows),
            settings.ForReader(),
            stored,
            choices,
            warnings
        );
        var links = ReadLinks(stored is null ? parts : [.. parts, stored]);

        if (fit is not null && stored is not null)
        {
            var refresh = new FlowRefresh(fit, stored, settings);
            if (refresh.Suits(parts, links) && Refresh(refresh, parts) is { } refreshed)
            {
                return refreshed;
            }

            choices.Add(
                "The stored fit does not suit these readings, links or settings, so the model was fitted again."
            );
        }

        if (links is null && !settings.Univariate)
        {
            choices.Add("With no links file, the detectors are independent: each is forecast from its own past alone.");
        }

        return Fresh(parts, links);
    }

    /// <summary>Each detector's upstream ones. Null without a file of links.</summary>
    private ILookup<string, string>? ReadLinks(Readings[] readings)
    {
        if (files.Find(FlowAnalysis.Links) is not { } file)
        {
            return null;
        }

        var detectors = readings.SelectMany(part => part.Values.Keys).Distinct();
        return LinksFile.Read(file.Name, file.Bytes, settings.TableOptions(), [.. detectors], warnings);
    }

    /// <summary>Null if the origin is out of the fit's reach.</summary>
    private FlowPlan? Refresh(FlowRefresh refresh, Readings[] parts)
    {
        var readings = refresh.Continued(parts);
        var origin = OriginOf(readings);
        DropOutages(readings, origin);
        if (!refresh.Reaches(origin))
        {
            return null;
        }

        choices.Add(
            $"Forecast from the stored fit to the readings up to {refresh.FittedUntil}, without fitting again."
        );
        return Finish(readings, origin, refresh.Groups(readings), refresh.Summaries);
    }

    private FlowPlan Fresh(Readings[] parts, ILookup<string, string>? links)
    {
        var (readings, origin) = Window(parts);
        DropOutages(readings, origin);

        var grouping = new FlowGrouping(readings, origin, settings);
        if (!grouping.HasFittable)
        {
            throw new InputException(
                $"{files[0].Name}: a fit needs at least a day of readings that vary, "
                    + $"and no detector has that in {readings.Axis.Span(0, origin)}."
            );
        }

        warnings.AddRange(grouping.Warnings());
        var gaps = grouping.MissingReadings();
        if (gaps > 0)
        {
            choices.Add(
                $"{Words.Count(gaps, "fitted reading")} are missing, and were taken as unknown and not as zero."
            );
        }

        return Finish(readings, origin, grouping.Groups(links), carried: null);
    }

    /// <summary>The readings from the first fitted midnight on, without weekends if that is asked for.</summary>
    private (Readings Readings, int Origin) Window(Readings[] parts)
    {
        if (settings.Weekdays)
        {
            choices.Add("Left out Saturdays and Sundays, as --weekdays asks, so Monday follows Friday.");
        }

        var readings = MergeFrom(parts.Min(part => part.Axis.First).Date, parts);
        var originTime = readings.Axis[OriginOf(readings)];
        var earliest = originTime.Date.AddDays(1 - settings.FitDays);
        if (earliest > readings.Axis.First)
        {
            readings = MergeFrom(earliest, parts);
            choices.Add(
                $"Fitted the last {settings.FitDays} days, from {readings.Axis.First:yyyy-MM-dd}. "
                    + "--fit-days changes that."
            );
        }

        return (readings, readings.Axis.IndexOf(originTime));
    }

    private Readings MergeFrom(DateTime day, Readings[] parts)
    {
        while (settings.Weekdays && day.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday)
        {
            day = day.AddDays(1);
        }

        var axis = new TimeAxis(day, parts[0].Axis.Minutes) { SkipsWeekends = settings.Weekdays };
        return Readings.Merge(axis, parts);
    }

    private int OriginOf(Readings readings)
    {
        var asked = settings.Periods().Until?.LastIndexOn(readings.Axis);
        var origin = Backtester.Until(asked, readings.Last).Origin;
        if (origin < 0)
        {
            throw new InputException($"{files[0].Name}: no reading is left to fit. Check --until and --weekdays.");
        }

        if (asked > origin)
        {
            warnings.Add(
                $"The readings end at {readings.Axis.Label(origin)}, before --until {settings.Until}, "
                    + "so the forecast starts from there."
            );
        }

        return origin;
    }

    private void DropOutages(Readings readings, int origin)
    {
        var dead = new List<string>();
        var total = 0;
        foreach (var (detector, values) in readings.Values)
        {
            var dropped = FlowInput.DropOutages(values, origin, readings.Axis.Minutes);
            if (dropped > 0)
            {
                dead.Add(detector);
                total += dropped;
            }
        }

        if (total > 0)
        {
            warnings.Add(
                $"Took {Words.Count(total, "reading")} of zero as a dead detector and so as unknown, "
                    + $"at {Words.List(dead, ListedDetectors)}."
            );
        }
    }

    private FlowPlan Finish(Readings readings, int origin, FlowGroups groups, FlowSummary[]? carried)
    {
        CheckBacktest(readings, origin, groups.Jobs[0].Horizon);

        var names = files.ContentsOf(FlowAnalysis.Flows).Select(file => file.Name);
        var setup = new FlowSetup(
            File: Words.List(names, ListedFiles),
            Model: Json.Word(settings.Model),
            Origin: origin,
            Last: readings.Last,
            IsBacktest: settings.Backtest,
            Jobs: groups.Jobs,
            Unfitted: groups.Unfitted,
            Choices: [.. choices],
            Warnings: [.. warnings.Distinct()]
        );
        return new FlowPlan(setup, FlowFit.Describe(settings), carried);
    }

    /// <summary>Its origin moves a step at a time.</summary>
    private void CheckBacktest(Readings readings, int origin, int horizon)
    {
        var lack = $"later readings to roll through, and they end at {readings.Axis.Label(origin)}";
        var origins = ForecastOrigins.Of(new Backtester(origin, readings.Last), settings.Backtest, stride: 1, lack);
        var rows = (long)origins.Length * horizon * readings.Values.Count;
        if (settings.Backtest && rows > MaxBacktestRows)
        {
            throw new InputException(
                $"The backtest is over the limit of {MaxBacktestRows:N0} rows, one for each detector, origin and step. "
                    + "Give a later --until or a shorter --horizon."
            );
        }
    }
}
