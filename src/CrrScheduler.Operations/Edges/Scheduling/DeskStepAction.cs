using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Carries out a step of the desk's own: sends a notice, or holds until a task is ticked off or an input is loaded.</summary>
internal sealed class DeskStepAction(AwaitedInputs inputs, Outbox outbox) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) => Steps.Find(process.Kind, step) is null;

    public override async Task<string> ApplyAsync(Step step)
    {
        var desk = step.Desk!;
        switch (desk.Kind)
        {
            case DeskStepKind.Task:
                throw new StepHeldException(HoldKind.Task, $"For the {desk.Role} role to tick off: {desk.Text}");
            case DeskStepKind.Notice when desk.IsPublic:
                outbox.NotifyEveryone(step.Id, Topic.Schedule, step.Title, desk.Text);
                return "The notice is sent to everyone.";
            case DeskStepKind.Notice:
                outbox.AlertOperators(step.Id, step.Title, desk.Text);
                return "The notice is sent to the operators.";
            default:
                var (what, isThere) = await inputs.OfAsync(step);
                return isThere ? $"The market has {what}."
                    : step.GoAheadBy is { } who ? $"{who} went ahead without {what}."
                    : throw new StepHeldException(
                        HoldKind.MissingInput,
                        $"It waits for {what}, and goes on by itself once that is loaded."
                    );
        }
    }
}
