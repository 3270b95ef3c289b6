using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Edges.Inputs;

internal sealed class ModelEditor(
    CrrDb db,
    MarketInputs inputs,
    Strandings strandings,
    UnfinishedProcesses processes,
    InputVersions versions
) : InputEditor
{
    public override InputKind Kind => InputKind.NetworkModel;

    public override async Task<FileSet> ReadAsync(IReadOnlyList<InputFile> upload)
    {
        var model = ModelFiles.Read(UploadedFolder.Of(upload));

        return await WithRetirementsAsync(model);
    }

    public override Task<FileSet> RestoredAsync(FileSet earlier) => WithRetirementsAsync(ModelFiles.Read(earlier));

    public override async Task<Consequences> WeighAsync(FileSet proposed, IReadOnlyList<InputDifference> differences)
    {
        var model = ModelFiles.Read(proposed);
        BadInputException.ThrowIfAny([
            .. ModelSummary.Of(model).Faults(),
            .. PeriodModel.Faults(model, (await inputs.CalendarAsync()).TimesOfUse),
        ]);
        var found = new Consequences();
        found.Effects.AddRange(await processes.OfReleasesAsync());
        if (await strandings.ModelInForceAsync() is not { } present)
            return found;

        found.Objections.AddRange(await strandings.BetweenAsync(present, model));
        var kept = present
            .Network.Branches.Select(branch => branch.Name)
            .Intersect(model.Network.Branches.Select(branch => branch.Name))
            .Count();
        if (kept * 2 < present.Network.Branches.Count)
            found.Warnings.Add(
                $"This looks like another grid. It has {ModelSummary.Of(model)}, and keeps {kept} of the {present.Network.Branches.Count} branches in force."
            );
        if (await OutageFaultAsync(model) is { } fault)
            found.Warnings.Add($"The outage file in force does not fit this model, so no release can use it: {fault}");
        found.Warnings.AddRange(RulesEditor.UnknownInterfaces(await inputs.RulesAsync(), model));

        // A factor is named "aggregate: node".
        var moved = differences
            .Where(each => each.Kind is "node" or "aggregate" or "factor")
            .Select(each => each.Name.Split(": ")[0])
            .ToHashSet();
        found.Effects.AddRange(
            from crr in await strandings.OutstandingAsync()
            where moved.Contains(crr.Source) || moved.Contains(crr.Sink)
            group crr by crr.Holder into held
            orderby held.Key
            let locations = held.SelectMany(crr => new[] { crr.Source, crr.Sink }).Where(moved.Contains)
            select new InputEffect(
                held.Key,
                $"holds CRRs at locations that change or go ({SortedNames.Of(locations)}): {held.Count()} in all"
            )
        );
        return found;
    }

    public override Task PutAsync(FileSet proposed, Decision decision) =>
        inputs.SetModelAsync(ModelFiles.Read(proposed), decision.Actor);

    /// <summary>A retired node stays retired, whatever the model says of it.</summary>
    private async Task<FileSet> WithRetirementsAsync(NetworkModel model) =>
        ModelFiles.Write((await NodeReplacements.ReadAsync(db)).Unbiddable(model));

    private async Task<Fault?> OutageFaultAsync(NetworkModel model)
    {
        try
        {
            OutageFile.Read(
                (await versions.FilesAsync(await versions.GetAsync(InputKind.Outages, number: null))).Files.Single(),
                model
            );
            return null;
        }
        catch (BadInputException refusal)
        {
            return refusal.Faults[0];
        }
    }
}
