using CrrScheduler.Files;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>How the workflow is run, as opposed to the market's rules.</summary>
internal sealed record OperatingSettings
{
    /// <summary>Publishes checked results without waiting for an operator.</summary>
    public bool AutomaticApproval { get; init; }

    /// <summary>Goes on without missing forecasts, and opens windows that nobody could use. Null follows the approval.</summary>
    public bool? Unattended { get; init; }

    /// <summary>Results, corrections, overrides and cancellations need two operators.</summary>
    public bool RequireSecondPerson { get; init; }

    /// <summary>How much of a window may be lost before the process holds for an operator.</summary>
    public int WindowGraceSeconds { get; init; } = 60;

    /// <summary>An outage this near a window's close holds it, however short the outage was.</summary>
    public int WindowLastMinutes { get; init; } = 10;

    /// <summary>Operators are warned this long before the time of a step that something is keeping back.</summary>
    public int WarnHoursAhead { get; init; } = 24;

    /// <summary>Operators are alerted to a step that is still not done this long after its time.</summary>
    public int LateAfterMinutes { get; init; } = 10;

    /// <summary>A process is planned, and its schedule posted, this long before its first step.</summary>
    public int PlanAheadDays { get; init; } = 120;

    /// <summary>Everyone is told this long before a window opens. 0 is never.</summary>
    public int RemindHoursBeforeOpen { get; init; } = 24;

    /// <summary>Those who have not submitted are told this long before a window closes. 0 is never.</summary>
    public int RemindHoursBeforeClose { get; init; } = 4;

    /// <summary>Anyone may read the inventory of outstanding CRRs and each market's awards, with their holders.</summary>
    public bool PublishHoldings { get; init; } = true;

    /// <summary>A stored file names every setting of its release, so one that is silent on holdings never published them.</summary>
    public static OperatingSettings Stored(InputFile file) =>
        SettingsFile.Read(file, new OperatingSettings { PublishHoldings = false });

    /// <summary>Unless told, a market that publishes without an operator has none to wait for.</summary>
    public bool GoesAheadWithoutInputs() => Unattended ?? AutomaticApproval;

    public IEnumerable<Fault> Faults()
    {
        if (RequireSecondPerson && AutomaticApproval)
            yield return new Fault(
                "requireSecondPerson",
                "results that publish themselves have no second person; turn automaticApproval off"
            );
        if (RemindHoursBeforeOpen is < 0 or > 720)
            yield return new Fault("remindHoursBeforeOpen", "expected 0 to 720");
        if (RemindHoursBeforeClose is < 0 or > 720)
            yield return new Fault("remindHoursBeforeClose", "expected 0 to 720");
        if (WindowGraceSeconds is < 1 or > 3600)
            yield return new Fault("windowGraceSeconds", "expected 1 to 3600");
        if (WindowLastMinutes is < 0 or > 1440)
            yield return new Fault("windowLastMinutes", "expected 0 to 1440");
        if (WarnHoursAhead is < 1 or > 720)
            yield return new Fault("warnHoursAhead", "expected 1 to 720");
        if (LateAfterMinutes is < 1 or > 1440)
            yield return new Fault("lateAfterMinutes", "expected 1 to 1440");
        if (PlanAheadDays is < 1 or > 730)
            yield return new Fault("planAheadDays", "expected 1 to 730");
    }
}
