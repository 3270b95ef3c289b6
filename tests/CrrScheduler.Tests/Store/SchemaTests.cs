using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Tests.Store;

public sealed class SchemaTests
{
    [Theory]
    [InlineData(MarketMode.Live, MarketMode.Simulated)]
    [InlineData(MarketMode.Simulated, MarketMode.Live)]
    internal async Task Nodes_that_start_together_share_one_schema_which_refuses_the_other_use(
        MarketMode first,
        MarketMode other
    )
    {
        var database = await TestPostgres.NewDatabaseAsync();

        var modes = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Schema.PrepareAsync(database, first, Instant.FromUtc(2027, 1, 1, 0, 0)))
        );

        Assert.All(modes, mode => Assert.Equal(first, mode));
        await Assert.ThrowsAsync<BadInputException>(() => Schema.PrepareAsync(database, other));
    }

    [Fact]
    public async Task An_elected_renewal_that_was_stored_with_only_its_label_is_found_by_its_code()
    {
        var options = new DbContextOptionsBuilder<CrrDb>();
        CrrDb.Configure(options, await TestPostgres.NewDatabaseAsync());
        await using var db = new CrrDb(options.Options);
        await db.Database.MigrateAsync("20261221000100_AppendOnly");
        var elected = new LimitTerm("Long-term CRRs that end, elected for this tier", Mw.Truncate(7));
        var limit = TierLimit.OfLoad("LSE_01", "LAP", MarketPeriod.Season(2027, 1), TimeOfUse.On, Mw.Truncate(9)) with
        {
            Paths = [new Cap("GEN", "LAP", elected.Mw, [elected])],
        };
        db.Add(new LimitSheet(ProcessId.Annual(2027), Steps.LongTermWindow, "LSE_01", [limit]));
        await db.SaveChangesAsync();

        await db.Database.MigrateAsync();

        var stored = await db.Set<LimitSheet>().AsNoTracking().SingleAsync();
        Assert.Equal(Mw.Truncate(7), Assert.Single(Renewals.ElectionsIn(stored.Limits[0])).Mw);
    }

    [Fact]
    public void The_migrations_make_the_model()
    {
        var options = new DbContextOptionsBuilder<CrrDb>();
        CrrDb.Configure(options, "Host=localhost");
        using var db = new CrrDb(options.Options);

        Assert.False(db.Database.HasPendingModelChanges());
    }
}
