using CrrScheduler.Market;

namespace CrrScheduler.Operations.Inputs;

/// <summary>How the workflow is run, as opposed to the market's rules.</summary>
public sealed record OperatingSettings
{
    /// <summary>Publishes checked results without waiting for an operator.</summary>
    public bool AutomaticApproval { get; init; }

    /// <summary>How much of a window may be lost before the process holds for an operator.</summary>
    public int WindowGraceSeconds { get; init; } = 60;

    /// <summary>A process is planned, and its schedule posted, this long before its first step.</summary>
    public int PlanAheadDays { get; init; } = 120;

    public IEnumerable<Fault> Faults()
    {
        if (WindowGraceSeconds is < 1 or > 3600)
            yield return new Fault("windowGraceSeconds", "expected 1 to 3600");
        if (PlanAheadDays is < 1 or > 730)
            yield return new Fault("planAheadDays", "expected 1 to 730");
    }
}
