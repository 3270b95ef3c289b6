using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Simulation.Exports;

/// <summary>Moves a rehearsal past a hold where an operator could, so that it finds the holds after it too.</summary>
internal sealed class StandInOperator(
    StepControl control,
    TaskDesk tasks,
    StepRequirements requirements,
    PostedMargins margins,
    SimulatedCollateral collateral,
    SimulationState world
)
{
    private static readonly Decision Decision = new(SimulationState.Actor, "To find what else would hold");

    /// <returns>Whether the step runs again.</returns>
    public async Task<bool> PassAsync(Step step)
    {
        if (step.Hold == HoldKind.Task)
        {
            await tasks.TickAsync(step.Id, Decision.Actor, role: null, Decision.Reason);
            return true;
        }
        if (!StepControl.Allows(StepCommand.GoAhead, step))
            return false;
        foreach (var requirement in requirements.Of(step))
        {
            if (!(await requirement.CheckAsync(step)).IsMissing)
                continue;
            if (requirement is MarginsRequirement)
                await margins.PostAsync(Decision);
            else if (requirement is CollateralRequirement)
                await collateral.OpenAccountsAsync(await world.ParticipantsAsync());
        }
        try
        {
            await control.GoAheadAsync(step.Id, Decision);
        }
        catch (BadInputException refusal) when (refusal.Code == FaultCodes.WrongState)
        {
            // It went on by itself, once it had what it lacked.
        }
        return true;
    }
}
