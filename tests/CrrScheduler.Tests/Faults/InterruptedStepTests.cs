using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

/// <summary>What a kill does to each kind of step, without a new process for each.</summary>
public sealed class InterruptedStepTests
{
    [Fact]
    public async Task Every_kind_of_step_takes_effect_once_though_cut_off_before_its_commit_and_delivered_after_it()
    {
        await using var undisturbed = await StartAtAsync("2027-03/settlement");
        await undisturbed.RunToEndAsync();
        await using var market = await StartAsync();
        var cutOff = (await market.RowsAsync<Step>())
            .Select(step => step.Id)
            .OrderDescending(StringComparer.Ordinal)
            .DistinctBy(InjectedFault.KindOf)
            .ToList();
        await Sql.ValueAsync(
            market.Database.ConnectionString,
            $"""
            CREATE FUNCTION cut_off() RETURNS trigger LANGUAGE plpgsql AS
                'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NULL; END';
            CREATE TRIGGER cut_off AFTER UPDATE ON steps FOR EACH ROW
                WHEN (NEW.state = 'Succeeded' AND NEW.attempts = 1 AND NEW.id IN ('{string.Join("', '", cutOff)}'))
                EXECUTE FUNCTION cut_off();
            """
        );

        await market.RunToEndAsync();
        foreach (var step in await market.RowsAsync<Step>())
        {
            Assert.Equal((step.Id, cutOff.Contains(step.Id) ? 2 : 1), (step.Id, step.Attempts));
            await market.UseAsync((StepRunner runner) => runner.RunAsync(step.Id, step.JobId!, CancellationToken.None));
        }

        (await RehearsalOutcome.OfAsync(undisturbed)).AssertSame(await RehearsalOutcome.OfAsync(market));
    }
}
