using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Money;

/// <summary>Marks a settled month as stale when something that its statements rest on changes.</summary>
internal sealed class StaleStatements(CrrDb db, ClearedMarkets cleared, MarketInputs inputs, StaleMarks marks)
    : ILedgerListener
{
    public async Task PublishedAsync(Publication publication, IReadOnlyList<Crr> changed)
    {
        var settled = await SettledAsync();
        if (settled.Count == 0)
            return;

        var terms = changed.Select(crr => crr.Term).Concat(await RepricedAsync(publication)).ToHashSet();
        var what =
            publication.Revision == 1 ? publication.Cause : $"Revision {publication.Revision} of {publication.Cause}";
        foreach (var month in settled.Where(month => terms.Any(month.Term.Overlaps)))
            await FlagAsync(month, $"{what} changed its CRRs or their prices");
    }

    /// <summary>Does nothing to a month that is not settled.</summary>
    public async Task MarkAsync(ProcessId month, string why)
    {
        if ((await SettledAsync()).Contains(month))
            await FlagAsync(month, why);
    }

    /// <returns>Whether it was stale.</returns>
    public async Task<bool> ClearAsync(ProcessId month) => await marks.ClearAsync(StaleKind.Statements, $"{month}") > 0;

    /// <summary>Why a month should be restated, or null.</summary>
    public async Task<string?> WhyAsync(ProcessId month) =>
        (await marks.AllAsync()).Find(mark => mark.Kind == StaleKind.Statements && mark.Subject == $"{month}")?.Why;

    private Task FlagAsync(ProcessId month, string why) =>
        marks.MarkAsync(StaleKind.Statements, $"{month}", $"{why}. Restate {month.Title}.");

    private async Task<List<ProcessId>> SettledAsync() =>
        (
            await db.Set<Booking>()
                .Where(booking => booking.Kind == BookingKind.Statements)
                .Select(booking => booking.Subject)
                .Distinct()
                .ToListAsync()
        ).ConvertAll(ProcessId.Parse);

    /// <summary>A corrected auction can change a price and no CRR.</summary>
    private async Task<IEnumerable<Term>> RepricedAsync(Publication publication)
    {
        if (publication.Revision == 1 || AuctionCharges.AuctionOf(publication) is not { } auction)
            return [];
        var calendar = await inputs.CalendarAsync();
        var before = await cleared.RunsAsync(auction, publication.Revision - 1);
        return (await cleared.RunsAsync(auction, publication.Revision))
            .Where(run => !before.Exists(old => old.Slot == run.Slot && old.Result == run.Result))
            .Select(run => calendar.TermOf(run.Period));
    }
}
