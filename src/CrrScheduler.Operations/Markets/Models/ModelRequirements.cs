using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Markets.Models;

internal sealed class ModelRequirement(MarketInputs inputs) : StepRequirement
{
    public override string Check => "network-model";

    public override string Title => "Network model";

    public override bool IsMarketWide => true;

    public override bool IsOf(Step step) => step.Name is Steps.Fnm or Steps.FnmV0 or Steps.FnmV1 or Steps.FnmV2;

    public override async Task<Finding> CheckAsync(Step step) =>
        await inputs.CurrentAsync(InputKind.NetworkModel) is null
            ? new(
                "None is loaded. Every release and clearing starts from it.",
                new("Upload a model", "/operator/models")
            )
            : new($"The base model has {ModelSummary.Of(await inputs.ModelAsync())}.");
}

internal sealed class OutagesRequirement(OutageReview outages) : StepRequirement
{
    public override string Check => "outages";

    public override string Title => "Planned outages";

    public override bool IsMarketWide => true;

    public override bool IsOf(Step step) => step.Name is Steps.Fnm or Steps.FnmV1 or Steps.FnmV2;

    public override async Task<Finding> CheckAsync(Step step) =>
        await outages.FaultsAsync() is [var first, ..]
            ? new(
                $"The outage file does not fit the base model, so no release can use it. {first}",
                // A failed step's page replaces the file and reruns in one go.
                new(
                    "Replace the outage file",
                    step.State == StepState.Failed ? $"/operator/step/{step.Key}" : "/operator/outages"
                )
            )
            : new("No planned outage is at odds with the base model.");
}
