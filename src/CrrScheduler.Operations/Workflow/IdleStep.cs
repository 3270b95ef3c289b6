using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Keeps the calendar's order through the steps that this release does not carry out.</summary>
internal sealed class IdleStep : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) =>
        step is Steps.CreditMargins;

    public override Task<string> ApplyAsync(Step step) => Task.FromResult("Nothing done: this release does not carry out this step.");
}
