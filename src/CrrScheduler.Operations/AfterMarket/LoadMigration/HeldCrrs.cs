using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>The migrated CRRs that the ISO holds for gainers that cannot hold them yet.</summary>
internal sealed class HeldCrrs(
    CrrDb db,
    MarketInputs inputs,
    CrrLedger ledger,
    LedgerGate gate,
    CreditPositions credit,
    AuditLog audit,
    Outbox outbox,
    IClock clock
) : IHandovers
{
    /// <summary>
    /// What the ISO still holds from tomorrow on, net of what it has sold or handed over. The rows have no ids.
    /// </summary>
    public async Task<List<Crr>> OutstandingAsync()
    {
        var tomorrow = (await inputs.CalendarAsync()).DateOf(clock.GetCurrentInstant()).PlusDays(1);
        var rows = await CrrLedger.CrrsAsync(
            ledger
                .NotEndedBefore(tomorrow)
                .Where(entry => entry.Holder == Crr.Iso && (entry.HeldFor != null || entry.Origin == Origin.Sale))
        );
        return HeldBalance.Of(rows, tomorrow);
    }

    /// <summary>
    /// Gives each LSE that may now hold CRRs what is held for it, from tomorrow on. Earlier days stay the ISO's.
    /// </summary>
    /// <returns>The LSEs that got theirs.</returns>
    public Task<List<string>> HandOverAsync(string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var served = new List<string>();
            foreach (var crrs in (await OutstandingAsync()).GroupBy(crr => crr.HeldFor!))
            {
                if (!await CanHoldAsync(crrs.Key, crrs) || await IsOnOfferAsync(crrs.Key))
                    continue;
                await HandOverAsync(crrs.Key, [.. crrs], actor);
                served.Add(crrs.Key);
            }

            return served;
        });

    /// <summary>The same moves, with the ISO as the holder wherever the gainer cannot be.</summary>
    internal async Task<IReadOnlyList<CrrMove>> WithholdAsync(IReadOnlyList<CrrMove> moves)
    {
        var unable = new HashSet<string>();
        foreach (var gains in moves.Select(move => move.Gained).GroupBy(crr => crr.Holder))
        {
            if (!await CanHoldAsync(gains.Key, gains))
                unable.Add(gains.Key);
        }

        return
        [
            .. moves.Select(move =>
                unable.Contains(move.Loss.To)
                    ? move with
                    {
                        Gained = move.Gained with { Holder = Crr.Iso, HeldFor = move.Loss.To },
                    }
                    : move
            ),
        ];
    }

    /// <summary>The one place that decides whether a gainer gets its CRRs or the ISO holds them.</summary>
    private async Task<bool> CanHoldAsync(string lse, IEnumerable<Crr> gains) =>
        await db.Set<Participant>().AnyAsync(each => each.Id == lse && each.Registered)
        && await credit.AllowsAsync(lse, gains);

    /// <summary>What may yet be sold cannot be given away too.</summary>
    private async Task<bool> IsOnOfferAsync(string lse)
    {
        var markets = await db.Set<Portfolio>()
            .Where(offer =>
                offer.Participant == Crr.Iso && offer.Name == lse && offer.State == PortfolioState.Submitted
            )
            .Select(offer => offer.Market)
            .ToListAsync();
        var causes = markets.ConvertAll(market => market.ToString());
        return causes
            .Except(
                await db.Set<Publication>()
                    .Select(each => each.Cause)
                    .Where(cause => causes.Contains(cause))
                    .ToListAsync()
            )
            .Any();
    }

    /// <summary>The rows of a handover: each CRR for the LSE, and its reverse for the ISO.</summary>
    internal static List<Crr> Handover(string cause, string lse, IEnumerable<Crr> crrs) =>
        [
            .. crrs.SelectMany(
                (crr, i) =>
                    new[]
                    {
                        crr with
                        {
                            Id = $"{cause}:{i + 1:0000}:gain",
                            Holder = lse,
                            HeldFor = null,
                        },
                        crr with
                        {
                            Id = $"{cause}:{i + 1:0000}:loss",
                            Source = crr.Sink,
                            Sink = crr.Source,
                        },
                    }
            ),
        ];

    /// <summary>An import brings the ids of earlier handovers without their causes, so both are looked at.</summary>
    private async Task<string> NextCauseAsync(string stem)
    {
        for (var number = 1; ; number++)
        {
            var cause = $"{stem}{number}";
            if (
                !await db.Set<Publication>().AnyAsync(each => each.Cause == cause)
                && !await db.Set<LedgerEntry>().AnyAsync(entry => entry.Id.StartsWith(cause + ":"))
            )
                return cause;
        }
    }

    private async Task HandOverAsync(string lse, List<Crr> crrs, string actor)
    {
        var today =
            $"{Causes.Handover}{(await inputs.CalendarAsync()).DateOf(clock.GetCurrentInstant()):uuuu-MM-dd}:{lse}:";
        var cause = await NextCauseAsync(today);
        await gate.WriteAsync(new LedgerChange(cause, Handover(cause, lse, crrs), actor));
        var what = $"{crrs.Count} CRRs, {crrs.Sum(crr => crr.Mw)} MW in all";
        audit.Record(actor, "hand-over-crrs", lse, $"{cause}: {what}");
        outbox.Notify(
            lse,
            cause,
            Topic.Migration,
            "The CRRs that the ISO held for you are now yours",
            $"{what}, from tomorrow or their start."
        );
    }
}
