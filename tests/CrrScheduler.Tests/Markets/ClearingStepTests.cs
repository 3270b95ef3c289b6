using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Commands;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Markets;

public sealed class ClearingStepTests : IDisposable
{
    private const string OnPeak = "2027-03/tier-1-run/2027_M03-on";

    private readonly string folder = Directory.CreateTempSubdirectory("crr-case-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task A_case_that_does_not_clear_says_why_and_can_be_downloaded()
    {
        await using var market = await StartAsync();
        var step = await market.RunToAsync("2027-03/fnm-v0");
        var unsolvable = CaseFiles.Write(
            Auction(new Branch("1_2_1", 1, 2, 1, 100), new Branch("1_2_2", 1, 2, -1, 100))
        );
        Assert.Contains(
            "no such step has frozen",
            await market.CrrAsync(2, "steps", "case", OnPeak, "--out", folder),
            StringComparison.Ordinal
        );

        var failure = await Assert.ThrowsAsync<ClearingFailedException>(() =>
            market.UseAsync(
                (ClearingAttempts attempts) =>
                    attempts.ClearAsync(step, unsolvable, new Progress<string>(), CancellationToken.None)
            )
        );
        await market.CrrAsync(0, "steps", "case", step.Id, "--out", folder);

        Assert.Contains("its reactances cancel out", failure.Message, StringComparison.Ordinal);
        Assert.Contains($"crr steps case {step.Id}", failure.Message, StringComparison.Ordinal);
        Assert.Equal(["A", "B"], CaseFiles.Read(folder).Bids.Select(bid => bid.Id));
    }

    /// <summary>The two bids tie, so any split of the line's 100 MW is optimal. Cleared now, they share in proportion.</summary>
    [Fact]
    public async Task Replay_checks_the_stored_result_where_a_tie_now_falls_otherwise()
    {
        await using var market = await StartAsync();
        await market.RunToAsync(OnPeak);
        var run = (await market.RowsAsync<ClearingRun>())[0];
        var tied = Auction(new Branch("1_2_1", 1, 2, 1, 100));
        var result = Clearer.Clear(tied);

        Assert.Contains(await market.RowsAsync<StepAttempt>(), attempt => attempt.FrozenCase == run.Case);
        Assert.Equal((true, true), await ReplayAsync(50, 50));
        Assert.Equal((false, true), await ReplayAsync(70, 30));
        Assert.Equal((false, false), await ReplayAsync(70, 70));

        async Task<(bool IsSame, bool Holds)> ReplayAsync(params decimal[] mw)
        {
            var published = result with
            {
                Awards = [.. result.Awards.Zip(mw, (award, each) => award with { Mw = Mw.Truncate(each) })],
            };
            var stored = await market.UseAsync(
                async (FileStore files) =>
                    run with
                    {
                        Case = await files.PutAsync(CaseFiles.Write(tied)),
                        Result = await files.PutAsync(ResultFiles.Write(published)),
                    }
            );
            var replay = await market.UseAsync((Revisions all) => all.ReplayAsync(stored, CancellationToken.None));
            return (replay.IsSame, replay.Published.Passed);
        }
    }

    private static MarketCase Auction(params Branch[] branches)
    {
        PNode[] nodes =
        [
            new("G1", LocationType.Generator, 1),
            new("G2", LocationType.Generator, 1),
            new("TIE", LocationType.Intertie, 2),
        ];
        BidPoint[] flat = [new(Mw.Zero, 10), new(Mw.Truncate(100), 10)];
        return new MarketCase(
            MarketKind.Auction,
            new NetworkModel(new Network([new Bus(1, 230), new Bus(2, 230)], branches), nodes)
        )
        {
            Bids = [new Bid("A", "MP", Side.Buy, "G1", "TIE", flat), new Bid("B", "MP", Side.Buy, "G2", "TIE", flat)],
        };
    }
}
