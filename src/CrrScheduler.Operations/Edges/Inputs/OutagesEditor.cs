using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;

namespace CrrScheduler.Operations.Edges.Inputs;

internal sealed class OutagesEditor(MarketInputs inputs, OutageReview review, UnfinishedProcesses processes)
    : InputEditor
{
    public override InputKind Kind => InputKind.Outages;

    public override async Task<FileSet> ReadAsync(IReadOnlyList<InputFile> upload)
    {
        var file = Only(upload);
        OutageFile.Read(file, await inputs.ModelAsync());
        // Its sender has heard the readers' remarks once.
        return new FileSet([file with { Remarks = null }]);
    }

    public override async Task<Consequences> WeighAsync(FileSet proposed, IReadOnlyList<InputDifference> differences)
    {
        var planned = OutageFile.Read(proposed.Files.Single(), await inputs.ModelAsync());
        var found = new Consequences();
        var removed = differences.Count(each => each.Change == InputDifference.Removed);
        var kept = planned.Count - differences.Count(each => each.Change == InputDifference.Added);
        if (planned.Count == 0 && removed > 0)
            found.Warnings.Add($"The file lists no outage, so it removes every one: {removed} in all.");
        else if (removed > kept)
            found.Warnings.Add(
                $"The file replaces the whole list, so it removes {removed} of the {removed + kept} outages."
            );

        // A list that no longer fits the model is applied nowhere.
        var present = (await review.FaultsAsync()).Count == 0 ? await inputs.OutagesAsync() : [];
        foreach (var process in await processes.AllAsync())
        {
            var was = await AppliedAsync(process.Id, present);
            var now = await AppliedAsync(process.Id, planned);
            if (!was.SetEquals(now))
                found.Effects.Add(
                    new InputEffect(
                        process.Id.Title,
                        process.IsReleased
                            ? UnfinishedProcesses.KeepsItsModel
                            : string.Join(
                                ", and ",
                                new[]
                                {
                                    Listed("no longer applies", was.Except(now)),
                                    Listed("applies", now.Except(was)),
                                }.OfType<string>()
                            )
                    )
                );
        }

        return found;

        static string? Listed(string verb, IEnumerable<PlannedOutage> outages) =>
            SortedNames.Of(outages.Select(outage => outage.Id)) is [_, ..] ids ? $"{verb} {ids}" : null;
    }

    public override Task PutAsync(FileSet proposed, Decision decision) =>
        inputs.SetOutagesAsync(proposed.Files.Single(), decision.Actor);

    private async Task<HashSet<PlannedOutage>> AppliedAsync(ProcessId process, IReadOnlyList<PlannedOutage> planned)
    {
        var applied = new HashSet<PlannedOutage>();
        foreach (var period in (await inputs.CalendarAsync()).PeriodsOf(process))
            applied.UnionWith(await review.SelectedAsync(process, period, planned));
        return applied;
    }
}
