using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;

namespace RoadRisk.Pipeline;

/// <summary>
/// Structured logs and OpenTelemetry spans. Nothing leaves the process unless a host is told where to send it.
/// </summary>
internal static partial class Telemetry
{
    public const string Name = "RoadRisk";

    // The sizes that W3C Trace Context gives its ids.
    private const int TraceIdBytes = 16;
    private const int SpanIdBytes = 8;

    private static readonly ActivitySource Source = new(Name);

    /// <summary>Null if nothing is listening.</summary>
    public static Activity? StartSpan(string name, string? study, string? run)
    {
        if (!Source.HasListeners())
        {
            return null;
        }

        var parent = Activity.Current is null && run is not null ? ParentFor(study, run) : default;
        var span = Source.StartActivity(name, ActivityKind.Internal, parent);
        span?.SetTag("roadrisk.study", study);
        span?.SetTag("roadrisk.run", run);
        return span;
    }

    [LoggerMessage(1, LogLevel.Information, "{Step} finished for study {Study}, run {Run}, in {Seconds:F3} s")]
    public static partial void StepFinished(this ILogger log, string step, string? study, string? run, double seconds);

    [LoggerMessage(2, LogLevel.Warning, "{Step} stopped for study {Study}, run {Run}: {Reason}")]
    public static partial void StepStopped(this ILogger log, string step, string? study, string? run, string reason);

    [LoggerMessage(3, LogLevel.Error, "{Step} failed for study {Study}, run {Run}")]
    public static partial void StepFailed(this ILogger log, Exception error, string step, string? study, string? run);

    [LoggerMessage(4, LogLevel.Warning, "Study {Study}, run {Run}: {Notice}")]
    public static partial void StudyNotice(this ILogger log, string study, string? run, string notice);

    [LoggerMessage(5, LogLevel.Error, "{What} failed")]
    public static partial void ServiceFault(this ILogger log, Exception error, string what);

    [LoggerMessage(6, LogLevel.Information, "The {Timer} timer fired (late: {IsLate})")]
    public static partial void TimerFired(this ILogger log, Cadence timer, bool isLate);

    /// <summary>
    /// A parent whose ids come from the run's, so that all workers' spans fall into one trace where the host gives
    /// them none.
    /// </summary>
    private static ActivityContext ParentFor(string? study, string run)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{study}/{run}"));
        var traceId = ActivityTraceId.CreateFromBytes(hash.AsSpan(0, TraceIdBytes));
        var spanId = ActivitySpanId.CreateFromBytes(hash.AsSpan(TraceIdBytes, SpanIdBytes));
        return new ActivityContext(traceId, spanId, ActivityTraceFlags.Recorded, isRemote: true);
    }
}
