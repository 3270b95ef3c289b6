using CrrScheduler.Tests;
using CrrScheduler.Tests.Faults;

namespace CrrScheduler.Benchmarks;

/// <summary>A window's close is a real step that can run again and again, so the workflow's benchmarks time that.</summary>
internal static class RepeatedStep
{
    public const string Id = "2027-03/forecast-load-window/close";

    public static Task<TestMarket> MarketAsync() => LiveMarket.AfterAsync(Id);

    public static Task RepeatInAsync(this TestMarket market, double seconds) =>
        Sql.ValueAsync(
            market.Database.ConnectionString,
            $"""
            UPDATE steps SET state = 'Waiting', go_ahead_by = 'benchmark', due_at = now() + interval '{seconds:F3} s'
            WHERE id = '{Id}'
            """
        );
}
