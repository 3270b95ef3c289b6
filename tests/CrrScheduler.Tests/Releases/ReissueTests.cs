using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Releases;

public sealed class ReissueTests
{
    [Fact]
    public async Task A_reissued_model_is_a_new_revision_and_unpublished_results_clear_on_it()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close");
        var tier = new MarketName(March, Stage.Tier1);
        await market.UseAsync((ResultReview review) => review.ApproveAsync(tier, Decision));
        Assert.Contains(
            "would be the same",
            (await Assert.ThrowsAsync<BadInputException>(() => ReissueAsync(OutageChanges.None))).Message,
            StringComparison.Ordinal
        );
        Assert.NotEmpty(await market.RowsAsync<Approval>());

        var model = await market.UseAsync((MarketInputs inputs) => inputs.ModelAsync());
        var line = model.Network.Branches[0];
        var rerated = model with
        {
            Network = new(model.Network.Buses, [line with { NormalMw = 4321 }, .. model.Network.Branches.Skip(1)]),
        };
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(rerated, "operator"));
        var outage = (await market.UseAsync((OutageReview review) => review.ListAsync(March))).First(each =>
            each.Applied
        );
        Assert.Equal(2, await ReissueAsync(new OutageChanges([], [outage.Id])));
        await market.Time.SettleAsync();

        Assert.Equal(
            [
                new("outage", outage.Branch, "removed", "", ""),
                new("branch", line.Name, "normal MW", $"{line.NormalMw}", "4321"),
            ],
            (
                await market.UseAsync(
                    (ModelVersions versions) => versions.CompareAsync("2027-03/fnm-v2@1", "2027-03/fnm-v2")
                )
            ).Where(difference => difference.Kind != "interface")
        );
        Assert.Empty(await market.RowsAsync<Approval>());
        Assert.Equal(StepState.Succeeded, (await market.StepAsync("2027-03/tier-1-run/2027_M03-off")).State);
        var cleared = await market.UseAsync(
            async (ClearedMarkets markets) => await markets.CaseAsync((await markets.RunsAsync(tier))[0])
        );
        Assert.Equal(4321, cleared.Model.Network.Branches[0].NormalMw);

        Task<int> ReissueAsync(OutageChanges changes) =>
            market.UseAsync((ModelReissues reissues) => reissues.ReissueAsync(March, Steps.FnmV2, changes, Decision));
    }

    [Fact]
    public async Task An_intertie_that_falls_below_its_set_aside_withholds_what_it_has_left()
    {
        await using var market = await StartAtAsync("2027-03/tier-2-window/open");
        var model = await market.UseAsync((MarketInputs inputs) => inputs.ModelAsync());
        var cut = model with { Interfaces = [.. model.Interfaces.Select(limit => limit with { ForwardMw = 10 })] };
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(cut, "operator"));
        await market.UseAsync(
            (ModelReissues reissues) => reissues.ReissueAsync(March, Steps.FnmV2, OutageChanges.None, Decision)
        );

        Assert.Equal(StepState.Succeeded, (await market.RunToAsync("2027-03/tier-2-results")).State);
        var cleared = await market.UseAsync(
            async (ClearedMarkets markets) =>
                await markets.CaseAsync((await markets.RunsAsync(new MarketName(March, Stage.Tier2)))[0])
        );
        // 10 MW less the 2% margin.
        Assert.Equal(9.8m, cleared.Model.Interfaces.Max(limit => limit.SetAside.Value));
    }

    [Fact]
    public async Task The_existing_rights_follow_a_reissue_of_the_annual_model()
    {
        var year = ProcessId.Annual(2028);
        await using var market = await StartAsync(Small(year));
        await market.RunToAsync("2028/existing-rights");
        var model = await market.UseAsync((MarketInputs inputs) => inputs.ModelAsync());
        var changed = model with { Contingencies = [.. model.Contingencies.Skip(1)] };
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(changed, "operator"));

        await market.UseAsync(
            (ModelReissues reissues) => reissues.ReissueAsync(year, Steps.Fnm, OutageChanges.None, Decision)
        );

        var differences = await market.UseAsync(
            (ModelVersions versions) => versions.CompareAsync("2028/existing-rights@1", "2028/existing-rights@2")
        );
        Assert.Equal([model.Contingencies[0].Name], differences.Select(each => each.Name));
    }

    [Fact]
    public void Two_models_differ_in_exactly_what_was_changed()
    {
        var before = Small(March).Model;
        var limit = before.Interfaces[0];
        var node = before.PNodes[0];
        var after = before with
        {
            CapacityFactor = 0.65,
            Interfaces = [limit with { ForwardMw = null }, .. before.Interfaces.Skip(1)],
            PNodes = [.. before.PNodes.Reverse(), node with { Name = "NEW" }],
            Contingencies = [.. before.Contingencies.Skip(1)],
        };

        Assert.Empty(ModelDifference.Between(before, before));
        Assert.Equal(
            [
                "capacity offered capacity factor 0.65",
                $"interface {limit.Name} forward MW unlimited",
                $"node NEW added type {node.Type.ToString().ToLowerInvariant()}, bus {node.Bus}",
                $"contingency {before.Contingencies[0].Name} removed ",
            ],
            ModelDifference.Between(before, after).Select(each => $"{each.Kind} {each.Name} {each.Change} {each.After}")
        );
    }
}
