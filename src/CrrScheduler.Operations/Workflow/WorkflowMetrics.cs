using System.Diagnostics.Metrics;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>What this node's workers have met. Nothing leaves the process unless the host exports the meter.</summary>
internal sealed class WorkflowMetrics
{
    public const string MeterName = "CrrScheduler";

    private readonly Histogram<double> _lateness;
    private readonly Counter<long> _failures;

    public WorkflowMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(MeterName);
        _lateness = meter.CreateHistogram(
            "crr.step.lateness",
            "s",
            "How long after its time a step first started.",
            tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.05, 0.1, 0.25, 0.5, 1, 5, 20, 60, 600, 3600, 86400],
            }
        );
        _failures = meter.CreateCounter<long>(
            "crr.step.failures",
            "{attempt}",
            "Attempts at a step that ended in a fault."
        );
    }

    internal void Started(Step step, Instant now)
    {
        if (step.Attempts == 1)
            _lateness.Record((now - step.DueAt).TotalSeconds, Tag("step", step.Name));
    }

    internal void Failed(Step step, string kind) => _failures.Add(1, Tag("step", step.Name), Tag("kind", kind));

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
