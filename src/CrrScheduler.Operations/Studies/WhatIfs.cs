using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Studies;

/// <summary>Clears a market's frozen cases again on a changed grid, to compare. Nothing is published.</summary>
internal sealed class WhatIfs(FileStore files, ClearedMarkets cleared, StudyStore book, IClock clock)
{
    private static readonly Column Branch = new("branch");

    /// <param name="outages">A file with a <c>branch</c> column, in place of the outages that were applied.</param>
    /// <param name="derate">A share to take off every branch and interface, on top of what was taken.</param>
    public async Task<Study> RequestAsync(MarketName market, InputFile? outages, decimal derate, string actor)
    {
        if (derate is < 0 or >= 1)
            throw new BadInputException("derate", $"expected a share from 0 to below 1, such as 0.05, not {derate}");
        if (outages is null && derate == 0)
            throw new BadInputException(market.Title, "give an outage list, a derate or both");

        var stored = new Dictionary<string, string>();
        foreach (var run in await cleared.LatestAsync(market))
        {
            var frozen = await cleared.CaseAsync(run);
            stored[run.Slot] = await files.PutAsync(
                CaseFiles.Write(frozen with { Model = Changed(frozen.Model, outages, derate) })
            );
        }

        string?[] changes =
        [
            outages is null ? null : $"Outages from {Path.GetFileName(outages.Name)}.",
            derate == 0 ? null : $"A derate of {derate:0.##%}.",
        ];
        return await book.AddAsync(
            new Study
            {
                Kind = StudyKind.WhatIf,
                Market = market,
                About = string.Join(' ', changes.OfType<string>()),
                Cases =
                    stored.Count > 0
                        ? stored
                        : throw new BadInputException(FaultCodes.WrongState, market.Title, "it has not cleared yet"),
                RequestedBy = actor,
                RequestedAt = clock.GetCurrentInstant(),
            }
        );
    }

    private static NetworkModel Changed(NetworkModel model, InputFile? outages, decimal derate)
    {
        var branches = BranchNames.Of(model.Network);
        var changed = model with
        {
            CapacityFactor = model.CapacityFactor * (double)(1 - derate),
            Outages = outages is null
                ? model.Outages
                :
                [
                    .. TableReader
                        .Read(outages, [Branch], row => row.Name(Branch, branches))
                        .Select(row => row.Value)
                        .Distinct(),
                ],
        };
        return OfferedModel.WithSetAsides(changed, limit => limit.SetAside);
    }
}
