using CrrScheduler.Clearing.Grid;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using static CrrScheduler.Tests.GridChanges.TestGrid;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.GridChanges;

public sealed class RetestTests
{
    // Two units with 90 and 100 MW retire in one month. Their replacement is behind a line that offers 95 of 100.
    [Theory]
    [InlineData(true, true, 45, 50)]
    [InlineData(true, false, 0, 100)]
    [InlineData(false, true, 90, 5)]
    public async Task Nodes_that_retire_together_are_retested_together(
        bool testsA,
        bool testsB,
        int keptOfA,
        int keptOfB
    )
    {
        await using var market = await StartAsync();
        var grid = Basis.Network;
        var bus = Basis.Network.Buses[0].Number;
        var spur = Basis with
        {
            Network = new Network(
                [.. grid.Buses, new(999, 230)],
                [.. grid.Branches, new($"{bus}_999_1", bus, 999, 0.1, 100)]
            ),
            PNodes =
            [
                .. Basis.PNodes,
                new("UNIT_A", LocationType.Generator, bus),
                new("UNIT_B", LocationType.Generator, bus),
                new("SINK", LocationType.Intertie, bus),
                new("FAR", LocationType.Generator, 999),
            ],
        };
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(spur, Decision.Actor));
        await market.IssueAsync(
            Held("A", "UNIT_A", "SINK", 90, March.Term),
            Held("B", "UNIT_B", "SINK", 100, March.Term)
        );
        await market.RetireAsync("UNIT_A", "FAR", testsA);
        await market.RetireAsync("UNIT_B", "FAR", testsB);

        await market.ChangeGridAsync();

        var held = (await market.UseAsync((CrrLedger ledger) => ledger.DuringAsync(March.Term, Lse)))
            .Where(crr => !crr.IsExistingRight)
            .ToDictionary(crr => crr.Id, crr => crr.Mw.Value);
        Assert.Equal((keptOfA, keptOfB), (held.GetValueOrDefault("A>FAR"), held.GetValueOrDefault("B>FAR")));
        Assert.Equal(keptOfA + keptOfB, held.Values.Sum());
    }

    [Fact]
    public async Task Operators_hear_of_a_released_model_that_lacks_the_changed_grid()
    {
        await using var market = await StartAsync();
        await market.RetireAsync(Generators[0], Ties[0], gridChanged: true);
        await market.ApplyAsync("2027-03/fnm-v2");

        await market.RetireAsync(Generators[1], Ties[0], gridChanged: false);
        await market.RetireAsync(Generators[2], Ties[0], gridChanged: true);

        var alert = Assert.Single(await market.RowsAsync<Notice>(), notice => notice.Audience == Audience.Operators);
        Assert.Equal($"March 2027 lacks the retirement of {Generators[2]}", alert.Subject);
    }
}
