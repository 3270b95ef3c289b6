using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Operations.Eligibility;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Time;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Windows;

/// <summary>Opens and closes any window. One that lost time holds for an operator, who extends it or accepts the loss.</summary>
internal sealed class WindowStep(
    MarketWindows windows,
    MarketInputs inputs,
    TierLimits limits,
    LostTime lostTime,
    Outbox outbox
) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) =>
        Steps.Find(process.Kind, step)?.Kind == StepKind.Window;

    public override IEnumerable<StepPart> Parts(PlannedStep planned, MarketCalendar calendar) =>
        [new(Window.OpenPart, planned.Start), new(Window.ClosePart, planned.End, After: Window.OpenPart)];

    public override async Task<string> ApplyAsync(Step step)
    {
        var window = await windows.GetAsync(step.Process, step.Name);
        var calendar = await inputs.CalendarAsync();
        var opening = step.Part == Window.OpenPart;
        if (
            step.GoAheadBy is null
            && await (opening ? lostTime.BeforeOpeningAsync(window) : lostTime.SinceOpeningAsync(window)) is { } lost
        )
            throw Short(lost);
        return opening ? await OpenAsync() : Announce("closed", $"Closed at {calendar.Spell(window.Closes)}.");

        async Task<string> OpenAsync()
        {
            if (MarketSteps.MarketOf(step.Process, step.Name) is { Kind: MarketKind.Allocation } tier)
                await limits.FixAsync(tier);
            return Announce("open", $"Open until {calendar.Spell(window.Closes)}.");
        }

        string Announce(string state, string body)
        {
            // A window that is reopened closes again, at another time.
            outbox.TellEveryone($"{step.Id}/{step.DueAt}", Topic.Windows, $"{window.Title} is {state}", body);
            return body;
        }
    }

    private static StepHeldException Short(string what) =>
        new(HoldKind.ShortWindow, $"{what} Move the window to give the time back, or go ahead with it as it is.");
}
