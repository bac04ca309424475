using RoadRisk.Data;
using RoadRisk.Data.Flow;
using RoadRisk.Models;
using RoadRisk.Models.Flow;
using RoadRisk.Pipeline.Runs;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports.Flow;

namespace RoadRisk.Pipeline.Flow;

/// <summary>Reads and checks the readings and links. It lays them after a stored fit where it can, and otherwise splits them into groups to fit.</summary>
internal sealed class FlowPlanner(UserFile[] files, FlowSettings settings)
{
    /// <summary>Without --backtest, only this many later days are scored.</summary>
    private const int ScoredDays = 7;

    private const int FewestDaysToLink = 3, MaxBacktestRows = 2_000_000;

    private readonly List<string> choices = [], warnings = [];

    public FlowPlan Plan()
    {
        var fit = Array.Find(files, file => file.Role == CarriedFit.Role) is { } carried ? Documents.Read<FlowFit>(carried, stored => stored.IsWhole()) : null;
        var stored = fit?.Readings();
        var parts = FlowInput.Read(files.Where(file => file.Role == FlowAnalysis.Flows).Select(file => (file.Name, file.Bytes)), settings.ForReader(), stored, choices, warnings);
        var links = Array.Find(files, file => file.Role == FlowAnalysis.Links) is { } source
            ? LinksFile.Read(source.Name, source.Bytes, settings.TableOptions(), [.. parts.Concat(stored is null ? [] : [stored]).SelectMany(part => part.Values.Keys).Distinct()], warnings) : null;
        if (fit is not null && stored is not null && Refresh(fit, stored, parts, links) is { } refreshed)
        {
            return refreshed;
        }

        choices.AddRange(fit is null ? [] : ["The stored fit does not suit these readings, links or settings, so the model was fitted again."]);
        choices.AddRange(links is null && !settings.Univariate ? ["With no links file, the detectors are independent: each is forecast from its own past alone."] : []);
        return Fresh(parts, links);
    }

    /// <summary>Null unless the readings only carry on from the fit.</summary>
    private FlowPlan? Refresh(FlowFit fit, Readings stored, Readings[] parts, ILookup<string, string>? links)
    {
        var first = fit.Jobs[0];
        if (fit.ModelVersion != FlowFit.Version || fit.Settings != FlowFit.Describe(settings) || parts[0].Axis.Minutes != first.Axis.Minutes || parts.SelectMany(part => part.Values.Keys).Except(stored.Values.Keys).Any()
            || parts.All(part => first.Axis.IndexOf(part.Axis[part.Last]) <= first.Origin)
            || (links is not null && !settings.Univariate && fit.Jobs.SelectMany(job => job.Targets()).Any(detector => !detector.Upstream.SequenceEqual(links[detector.Name].Where(name => IsLinked(fit, name) && IsLinked(fit, detector.Name))))))
        {
            return null;
        }

        // The draws belong to the fitted readings as they were, so those are kept even if a file has changed them.
        var fitted = stored with { Values = new(stored.Values.ToDictionary(detector => detector.Key, detector => detector.Value[..(first.Origin + 1)]), StringComparer.Ordinal) };
        var readings = Readings.Merge(first.Axis, [stored, .. parts]);
        Array.ForEach([.. fitted.Values], detector => detector.Value.CopyTo(readings.Values[detector.Key], 0));
        var origin = OriginOf(readings);
        DropOutages(readings, origin);
        if (origin < first.Origin || origin - first.Origin > settings.FitDays * first.Season())
        {
            return null;
        }

        choices.Add($"Forecast from the stored fit to the readings up to {first.Axis.Label(first.Origin)}, without fitting again.");
        Detector[] Newer(Detector[] detectors) => Array.ConvertAll(detectors, detector => detector with { Values = readings.Values[detector.Name] });
        return Finish(readings, origin, Array.ConvertAll(fit.Jobs, job => job with { Detectors = Newer(job.Detectors), Horizon = settings.Horizon ?? job.Season() }), Newer(fit.Unfitted), fit.Summaries);
    }

    private static bool IsLinked(FlowFit fit, string name) => fit.Jobs.Any(job => job.Detectors.Any(detector => detector.Name == name) && job.FewestDays() >= FewestDaysToLink);

    private FlowPlan Fresh(Readings[] parts, ILookup<string, string>? links)
    {
        var (readings, origin) = Window(parts);
        var (season, axis) = (TimeAxis.Day / readings.Axis.Minutes, readings.Axis);
        DropOutages(readings, origin);
        double[] Fitted(Detector detector) => [.. detector.Values.Take(origin + 1).OfType<double>()];
        var all = readings.Values.Select(detector => new Detector(detector.Key, detector.Value, [])).ToLookup(detector => Fitted(detector) is var values && values.Length >= season && values.Distinct().Skip(1).Any());
        if (!all[true].Any())
        {
            throw new InputException($"{files[0].Name}: a fit needs at least a day of readings that vary, and no detector has that in {axis.Span(0, origin)}.");
        }

        var rich = all[true].Where(detector => Fitted(detector).Length >= FewestDaysToLink * season).Select(detector => detector.Name).ToHashSet();
        Warn(all[false].Where(detector => Fitted(detector).Length < season), "under a day of readings to fit, and got no forecast.");
        Warn(all[false].Where(detector => Fitted(detector).Length >= season), "the same reading throughout, as a dead one does, and that is its forecast.");
        Warn(all[true].Where(detector => !rich.Contains(detector.Name)), $"under {FewestDaysToLink} days of readings, and got a model of its own around its profile. Its intervals may be too narrow.");
        Warn(all[true].Where(detector => detector.Values[Math.Max(0, origin + 1 - season)..(origin + 1)].All(value => value is null)), "no reading in the last day, so the forecast is little more than the usual profile.");
        var gaps = all[true].Sum(detector => origin + 1 - Fitted(detector).Length);
        choices.AddRange(gaps == 0 ? [] : [$"{Words.Count(gaps, "fitted reading")} are missing, and were taken as unknown and not as zero."]);

        Detector[] linked = [.. all[true].Select(detector => settings.Univariate || !rich.Contains(detector.Name) ? detector : detector with { Upstream = [.. links?[detector.Name].Where(rich.Contains) ?? []] })];
        var lastScored = settings.Backtest ? readings.Last : Math.Min(readings.Last, origin + ScoredDays * season);
        FlowJob[] jobs = [.. DetectorGroups.Of(linked).Select(group =>
            WithVariants(new FlowJob(group, axis, origin, lastScored, settings.Horizon ?? season, settings.LagsFor(season), [], null, settings.Seed, settings.Chains, settings.Draws)))];
        return Finish(readings, origin, jobs, [.. all[false]], null);
    }

    /// <summary>The readings from the first fitted midnight on, without weekends if that is asked for.</summary>
    private (Readings, int Origin) Window(Readings[] parts)
    {
        Readings From(DateTime day) => Readings.Merge(new TimeAxis(day.AddDays(settings.Weekdays && TimeAxis.DaysFromMonday(day) > 4 ? 7 - TimeAxis.DaysFromMonday(day) : 0), parts[0].Axis.Minutes) { SkipsWeekends = settings.Weekdays }, parts);
        var whole = From(parts.Min(part => part.Axis.First).Date);
        var (origin, earliest) = (OriginOf(whole), whole.Axis[OriginOf(whole)].Date.AddDays(1 - settings.FitDays));
        var readings = earliest > whole.Axis.First ? From(earliest) : whole;
        choices.AddRange(settings.Weekdays ? ["Left out Saturdays and Sundays, as --weekdays asks, so Monday follows Friday."] : []);
        choices.AddRange(readings == whole ? [] : [$"Fitted the last {settings.FitDays} days, from {readings.Axis.First:yyyy-MM-dd}. --fit-days changes that."]);
        return (readings, readings.Axis.IndexOf(whole.Axis[origin]));
    }

    private int OriginOf(Readings readings)
    {
        var asked = settings.Periods().Until?.LastIndexOn(readings.Axis) ?? readings.Last;
        warnings.AddRange(asked > readings.Last && readings.Last >= 0 ? [$"The readings end at {readings.Axis.Label(readings.Last)}, before --until {settings.Until}, so the forecast starts from there."] : []);
        return Math.Min(asked, readings.Last) is >= 0 and var origin ? origin : throw new InputException($"{files[0].Name}: no reading is left to fit. Check --until and --weekdays.");
    }

    private void DropOutages(Readings readings, int origin)
    {
        var outages = readings.Values.Select(detector => (detector.Key, Count: FlowInput.DropOutages(detector.Value, origin, readings.Axis.Minutes))).Where(detector => detector.Count > 0).ToArray();
        warnings.AddRange(outages.Length == 0 ? [] : [$"Took {Words.Count(outages.Sum(detector => detector.Count), "reading")} of zero as a dead detector and so as unknown, at {Words.List(outages.Select(detector => detector.Key), 5)}."]);
    }

    private FlowJob WithVariants(FlowJob job)
    {
        var (isAlone, canCompare) = (job.Detectors.Length == 1, job.Rehearsal() is not null);
        FlowChoice[] all = [.. from variant in Enum.GetValues<FlowVariant>() from isUnivariate in (bool[])(isAlone ? [true] : [false, true]) select new FlowChoice(variant, isUnivariate)];
        var given = settings.Model == FlowMethod.Auto ? canCompare ? null : all[0]
            : new FlowChoice(job.FewestDays() < FewestDaysToLink ? FlowVariant.Mp : settings.Model switch { FlowMethod.Sd => FlowVariant.Sd, FlowMethod.Dsd => FlowVariant.Dsd, _ => FlowVariant.Mp }, isAlone);
        return job with { Choice = given, Trials = given is null || (settings.Compare && canCompare) ? all : job.LastScored == job.Origin ? [given] : [] };
    }

    private FlowPlan Finish(Readings readings, int origin, FlowJob[] jobs, Detector[] unfitted, FlowSummary[]? carried)
    {
        if (settings.Backtest && (readings.Last == origin || (long)(readings.Last - origin) * jobs[0].Horizon * readings.Values.Count > MaxBacktestRows))
        {
            throw new InputException(readings.Last == origin ? $"--backtest needs later readings to roll through, and they end at {readings.Axis.Label(origin)}. Give an earlier --until."
                : $"The backtest is over the limit of {MaxBacktestRows:N0} rows, one for each detector, origin and step. Give a later --until or a shorter --horizon.");
        }

        var names = Words.List(files.Where(file => file.Role == FlowAnalysis.Flows).Select(file => file.Name), 3);
        return new FlowPlan(new FlowSetup(names, Reports.Json.Word(settings.Model), origin, readings.Last, settings.Backtest, jobs, unfitted, [.. choices], [.. warnings.Distinct()]), FlowFit.Describe(settings), carried);
    }

    private void Warn(IEnumerable<Detector> detectors, string problem) => warnings.AddRange(Words.Had(detectors.Select(detector => detector.Name), "detector", problem));
}
