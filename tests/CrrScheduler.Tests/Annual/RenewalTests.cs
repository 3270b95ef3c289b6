using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Eligibility;
using CrrScheduler.Operations.GridChanges;
using CrrScheduler.Operations.Participants;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Annual;

/// <summary>An LSE has 200 MW for the first season of 2027 and of 2028, so nothing of it ends with 2027.</summary>
public class RenewalTests
{
    private const string Lse = "LSE_01";

    [Fact]
    public async Task Neither_an_imported_migration_nor_a_retirement_makes_a_long_term_CRR_seem_to_end()
    {
        await using var market = await StartAsync(Small(March.Next));
        var lap = (await market.UseAsync((Roster roster) => roster.GetAsync(Lse))).Laps[0];
        var (retired, replacement) = (Generator(0), Generator(1));
        await market.IssueAsync(
            Season("A", retired, lap, 200, 2027, Origin.LongTerm),
            Season("B", retired, lap, 200, 2028, Origin.LongTerm),
            Season("LOAD_MIGRATION_2027_M05:loss", lap, retired, 100, 2028, Origin.LongTermMigration));
        Assert.Empty(await ExpiringAsync(2027));

        await market.UseAsync(
            (RetirementDesk desk) => desk.ConfirmAsync(retired, replacement, March.Next, gridChanged: false, Decision));
        await market.RunToAsync("2027-04/grid-changes");

        Assert.Empty(await ExpiringAsync(2027));
        Assert.Equal([(replacement, 100m)], await ExpiringAsync(2028));

        async Task<IEnumerable<(string, decimal)>> ExpiringAsync(int year) =>
            (await market.UseAsync((RenewalDesk desk) => desk.ExpiringAsync(Lse, year)))
                .Select(path => (path.Source, path.Mw.Value));
    }

    private static string Generator(int index) =>
        new LocationMap(Small(March).Model).Sources
            .Where(name => name.StartsWith("GEN", StringComparison.Ordinal)).ElementAt(index);

    private static Crr Season(string id, string source, string sink, int mw, int year, Origin origin) => new(
        id, Lse, source, sink, Mw.Truncate(mw), Hedge.Obligation, TimeOfUse.On,
        new Term(new(year, 1, 1), new(year, 3, 31)), origin);
}
