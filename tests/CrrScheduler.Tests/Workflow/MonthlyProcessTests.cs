using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Workflow;

/// <summary>March 2027 run to its end, once for all the tests that only read it.</summary>
[CollectionDefinition(nameof(FinishedMonth))]
public sealed class FinishedMonth : IAsyncLifetime, ICollectionFixture<FinishedMonth>
{
    internal TestMarket Market { get; private set; } = null!;

    public async Task InitializeAsync() => await (Market = await StartAtAsync("2027-03/settlement")).RunToEndAsync();

    public async Task DisposeAsync() => await Market.DisposeAsync();
}

[Collection(nameof(FinishedMonth))]
[Trait("Category", "Quick")]
public sealed class MonthlyProcessTests(FinishedMonth month)
{
    private TestMarket Market => month.Market;

    [Fact]
    public async Task Every_step_runs_once_and_at_its_time()
    {
        var steps = await Market.RowsAsync<Step>();

        Assert.Equal(
            Steps.ThroughSettlement(ProcessKind.Monthly).Select(step => step.Name).Order(),
            steps.Select(step => step.Name).Distinct().Order()
        );
        Assert.All(steps, step =>
            Assert.Equal((StepState.Succeeded, 1, step.PlannedAt), (step.State, step.Attempts, step.FinishedAt!.Value))
        );
    }

    [Fact]
    public async Task Each_market_has_the_awards_before_it_fixed()
    {
        var issued = (await CaseAsync(Stage.Tier1)).Fixed.Sum(crr => crr.Mw);
        foreach (var (earlier, later) in new[] { (Stage.Tier1, Stage.Tier2), (Stage.Tier2, Stage.Auction) })
        {
            var awards = (await ResultAsync(earlier)).Awards.Sum(award => award.Mw);
            Assert.True(awards > Mw.Zero);
            issued += awards;
            Assert.Equal(issued, (await CaseAsync(later)).Fixed.Sum(crr => crr.Mw));
        }
    }

    [Fact]
    public async Task Only_tier_2_sees_the_set_aside_and_it_clears_on_version_3()
    {
        var tier2 = (await CaseAsync(Stage.Tier2)).Model;
        var version3 = await Market.UseAsync(
            async (ReleasedModels released) =>
                await released.ReadAsync(
                    await released.FindAsync(March, Steps.FnmV3, MarketPeriod.Month(2027, 3), TimeOfUse.On)
                )
        );

        Assert.Contains(tier2.Interfaces, limit => limit.Type == InterfaceType.Intertie && limit.SetAside > Mw.Zero);
        Assert.Equal(
            version3.Interfaces.Select(limit => limit.SetAside),
            tier2.Interfaces.Select(limit => limit.SetAside)
        );
        Assert.All((await CaseAsync(Stage.Tier1)).Model.Interfaces, limit => Assert.Equal(Mw.Zero, limit.SetAside));
        Assert.All((await CaseAsync(Stage.Auction)).Model.Interfaces, limit => Assert.Equal(Mw.Zero, limit.SetAside));
    }

    [Theory]
    [InlineData(Steps.FnmV0, 0)]
    [InlineData(Steps.FnmV1, 0)]
    [InlineData(Steps.FnmV2, 1)]
    public async Task The_one_long_enough_outage_is_applied_from_version_2(string version, int outages)
    {
        var model = await Market.UseAsync(
            async (ReleasedModels released) =>
                await released.ReadAsync(
                    await released.FindAsync(March, version, MarketPeriod.Month(2027, 3), TimeOfUse.Off)
                )
        );

        Assert.Equal(outages, model.Outages.Count);
    }

    [Fact]
    public async Task The_ledger_holds_exactly_the_auctions_awards()
    {
        var result = await ResultAsync(Stage.Auction);
        var held = await Market.UseAsync(
            (CrrLedger ledger) =>
                ledger
                    .Entries()
                    .Where(entry => entry.Cause == "AUC_MN_2027_M03" && entry.Tou == TimeOfUse.On)
                    .ToListAsync()
        );

        Assert.NotEmpty(result.Binding);
        Assert.Equal(
            result.Awards.Select(award => award.Mw).Where(mw => mw > Mw.Zero).Order(),
            held.Select(entry => entry.Mw).Order()
        );
        Assert.All(held, entry =>
            Assert.True(entry.Origin is Origin.Auction or Origin.Sale && entry.Crr.Term == March.Term)
        );
    }

    [Theory]
    [InlineData("update ledger set mw = 0")]
    [InlineData("delete from ledger")]
    [InlineData("truncate ledger")]
    [InlineData("update audit_log set actor = 'nobody'")]
    [InlineData("delete from audit_log")]
    [InlineData("update releases set folder = ''")]
    [InlineData("update files set content = ''")]
    public async Task The_database_refuses_to_change_what_was_published(string sql)
    {
        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            TestPostgres.QueryAsync(Market.Database.ConnectionString, sql)
        );

        Assert.Contains("only grows", refusal.MessageText, StringComparison.Ordinal);
    }

    [Fact]
    public async Task One_seed_exports_the_same_bytes_and_a_case_clears_to_its_result_again()
    {
        await using var again = await StartAsync();
        await again.RunToEndAsync();
        var first = await ExportAsync(Market);
        var second = await ExportAsync(again);

        Assert.Equal(Contents(first), Contents(second));
        var exported = Path.Combine(first, "AUC_MN_2027_M03", "2027_M03-on");
        Assert.Equal(
            ResultFiles.Read(Path.Combine(exported, "result")).Awards,
            Clearer.Clear(CaseFiles.Read(exported)).Awards
        );

        static async Task<string> ExportAsync(TestMarket market)
        {
            var folder = TestPostgres.NewDataFolder();
            await market.Services.GetRequiredService<Rehearsal>().ExportAsync(folder);
            return folder;
        }

        static IEnumerable<string> Contents(string folder) =>
            Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(file => $"{Path.GetRelativePath(folder, file)}\n{File.ReadAllText(file)}");
    }

    private Task<MarketCase> CaseAsync(Stage stage) =>
        Market.UseAsync(
            async (ClearedMarkets cleared) =>
                await cleared.CaseAsync((await cleared.PublishedAsync(new(March, stage)))[0])
        );

    private Task<ClearingResult> ResultAsync(Stage stage) =>
        Market.UseAsync(
            async (ClearedMarkets cleared) =>
                await cleared.ResultAsync((await cleared.PublishedAsync(new(March, stage)))[0])
        );
}
