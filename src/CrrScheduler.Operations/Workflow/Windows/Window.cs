using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Notices;
using NodaTime;

namespace CrrScheduler.Operations.Workflow.Windows;

/// <summary>A time for submissions, read off the two steps that open and close it.</summary>
internal sealed record Window(Step Opening, Step Closing)
{
    public const string OpenPart = Step.OpenPart;
    public const string ClosePart = "close";

    public ProcessId Process => Opening.Process;

    public string Name => Opening.Name;

    public string Key => Opening.Key;

    public string Title => $"{Process.Title}: {Steps.TitleOf(Name)}";

    public Instant Opens => Opening.DueAt;

    public Instant Closes => Closing.DueAt;

    public bool HasOpened => Opening.State == StepState.Succeeded;

    public bool HasClosed => Closing.State == StepState.Succeeded;

    public bool IsCancelled => Closing.Skipped;

    public NoticeDetails DetailsOf(NoticeEvent happening) =>
        new(happening, Process, Name, MarketSteps.MarketOf(Process, Name)) { Opens = Opens, Closes = Closes };

    /// <summary>[open, close) by the clock. Its inputs must be published first, and a late closing job adds no time.</summary>
    public bool IsOpenAt(Instant moment) => HasOpened && !HasClosed && Opens <= moment && moment < Closes;
}
