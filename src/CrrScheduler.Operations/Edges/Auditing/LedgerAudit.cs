using System.Data;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Auditing;

/// <summary>Runs the gate's checks on the whole ledger, trusting nothing that was checked when it was written.</summary>
internal sealed class LedgerAudit(
    CrrDb db,
    CrrLedger ledger,
    ILedgerChecks checks,
    IEnumerable<IAuditSource> sources,
    AcceptedBreaches accepted,
    Outbox outbox,
    IClock clock,
    SecondPerson secondPerson
)
{
    private const int MostKept = 200;
    private const int MostNamed = 3;

    public Task<AuditResult?> LastAsync() =>
        db.Set<AuditResult>().AsNoTracking().OrderByDescending(result => result.Id).FirstOrDefaultAsync();

    /// <summary>Keeps the result, and alerts operators to a breach. The market goes on meanwhile.</summary>
    public async Task<AuditResult> RunAsync(string actor)
    {
        var (found, head) = await InSnapshotAsync();
        var open = await accepted.UnacceptedAsync(found);
        var result = new AuditResult(
            clock.GetCurrentInstant(),
            actor,
            head?.Number ?? 0,
            head?.Hash ?? "",
            [
                .. Enum.GetValues<LedgerCheck>()
                    .Select(check =>
                        Summarise(
                            check,
                            open.FindAll(breach => breach.Check == check),
                            found.Count(breach => breach.Check == check)
                        )
                    ),
            ],
            [.. open.GroupBy(breach => breach.Check).OrderBy(same => same.Key).SelectMany(same => same.Take(MostKept))],
            AcceptedBreaches.TokenOf(open)
        );
        return await db.WithSharedLockAsync(async () =>
        {
            db.Add(result);
            await db.SaveChangesAsync();
            if (!result.Passed)
                outbox.AlertOperators(
                    $"ledger-audit/{result.Id}",
                    "The ledger audit found a breach",
                    string.Join(
                        '\n',
                        result
                            .Checks.Where(each => each.Breaches > 0)
                            .Select(each => $"{Table.Text(each.Check)}: {each.Detail}")
                    )
                );
            return result;
        });
    }

    /// <summary>Takes responsibility for the breaches of a result, such as those that an earlier release left, and audits again.</summary>
    /// <returns>One that still has them, while a second person is awaited.</returns>
    public async Task<AuditResult> AcceptAsync(string token, Decision decision)
    {
        var open = await accepted.UnacceptedAsync((await InSnapshotAsync()).Found);
        var outcome = await secondPerson.DoAsync(
            new Act(ActKind.Breaches, "ledger", token, "Accept the breaches that the ledger's audit found"),
            decision,
            agreed => accepted.AcceptAsync(open, token, agreed)
        );
        return outcome.AwaitsSecondPerson && await LastAsync() is { } last && last.Token == token
            ? last
            : await RunAsync(decision.Actor);
    }

    private static CheckResult Summarise(LedgerCheck check, List<Breach> open, int all)
    {
        string?[] parts =
        [
            .. open.Take(MostNamed).Select(breach => breach.ToString()),
            open.Count > MostNamed ? $"and {open.Count - MostNamed} more" : null,
            all > open.Count ? $"{all - open.Count} accepted" : null,
        ];
        return new CheckResult(check, open.Count, all - open.Count, string.Join("; ", parts.OfType<string>()));
    }

    private async Task<(List<Breach> Found, LedgerLink? Head)> InSnapshotAsync()
    {
        await using var snapshot = await db.Database.BeginTransactionAsync(IsolationLevel.RepeatableRead);
        await db.Database.ExecuteSqlRawAsync("SET TRANSACTION READ ONLY");
        await db.AllowLongWorkAsync();

        var found = new List<Breach>();
        foreach (var source in sources)
            found.AddRange(await source.BreachesAsync());

        var history = await ledger.HistoryAsync(new Term(LocalDate.MinIsoValue, LocalDate.MaxIsoValue));
        foreach (var batch in history.Batches)
            found.AddRange(await checks.OfAsync(batch, history, pending: null, trustsClearings: false));
        return (
            found,
            await db.Set<LedgerLink>().AsNoTracking().OrderByDescending(link => link.Number).FirstOrDefaultAsync()
        );
    }
}
