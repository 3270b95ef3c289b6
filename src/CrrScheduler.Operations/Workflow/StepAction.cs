using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using NodaTime;

namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// What a calendar step does. Every class that derives from this is found when a node starts. An instance serves one attempt,
/// so it may keep what it prepared in fields.
/// </summary>
internal abstract class StepAction
{
    public abstract bool CarriesOut(ProcessId process, string step);

    /// <summary>The jobs that the step is made of.</summary>
    public virtual IEnumerable<StepPart> Parts(PlannedStep planned, MarketCalendar calendar) =>
        [new StepPart("", planned.Start)];

    /// <summary>Long work, with no transaction and no lock. It may be repeated or abandoned, so it must have no effect.</summary>
    public virtual Task PrepareAsync(Step step, IProgress<string> log, CancellationToken cancel) => Task.CompletedTask;

    /// <summary>
    /// The step's effects and notices. They commit with its state, once, while nothing else changes the market.
    /// </summary>
    /// <returns>What was done, in a sentence for the operator.</returns>
    public abstract Task<string> ApplyAsync(Step step);
}

/// <param name="After">Another part of the same step that comes first. Without one, the part has the step's own needs.</param>
internal sealed record StepPart(string Name, Instant Due, string? After = null)
{
    /// <summary>For a part that comes before what the step itself waits for, such as a reminder.</summary>
    public bool NeedsNothing { get; init; }

    /// <summary>Steps that it waits for whatever the calendar says, by their keys.</summary>
    public IReadOnlyList<string> AlsoNeeds { get; init; } = [];
}

/// <summary>The step cannot go on until an operator decides. Nothing that it did so far is kept.</summary>
internal sealed class StepHeldException(HoldKind kind, string reason) : Exception(reason)
{
    public HoldKind Kind { get; } = kind;

    /// <summary>The hold that a fault amounts to, or null where it fails the step.</summary>
    public static StepHeldException? Of(Exception fault) =>
        fault is BadInputException refusal && refusal.Code == FaultCodes.LedgerRefused
            ? new(HoldKind.Breach, $"The ledger's checks refuse this.\n{refusal.Message}")
            : fault as StepHeldException;
}
