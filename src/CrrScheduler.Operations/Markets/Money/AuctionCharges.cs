using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Money;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Money;

/// <summary>What an auction's awards come to in each month. Its booking and the statements both take their lines from here.</summary>
internal sealed class AuctionCharges(CrrDb db, ClearedMarkets cleared, MarketInputs inputs)
{
    /// <summary>The auction that a publication is of, or null.</summary>
    public static MarketName? AuctionOf(Publication publication) =>
        MarketName.TryParse(publication.Cause, out var market) && market.Kind == MarketKind.Auction ? market : null;

    /// <summary>The lines of a month's annual and monthly auctions, as they now stand.</summary>
    public async Task<List<StatementLine>> OfMonthAsync(ProcessId month)
    {
        var lines = new List<StatementLine>();
        var markets = await cleared.MarketsAsync([ProcessId.Annual(month.Year), month]);
        foreach (var auction in markets.Where(market => market.Kind == MarketKind.Auction))
        {
            foreach (var run in await cleared.PublishedAsync(auction))
                lines.AddRange((await LinesAsync(run, month.Term)).SelectMany(each => each.Lines));
        }

        return lines;
    }

    /// <summary>The entries of one revision, as if there had been no other.</summary>
    public async Task<List<MoneyEntry>> EntriesAsync(MarketName auction, int revision)
    {
        var entries = new List<MoneyEntry>();
        foreach (var run in await cleared.RunsAsync(auction, revision))
        {
            foreach (var (month, lines) in await LinesAsync(run, auction.Process.Term))
                entries.AddRange(MoneyEntry.Net(Entries.OfAuction(month, lines)));
        }

        return entries;
    }

    private async Task<IEnumerable<(ProcessId Month, IEnumerable<StatementLine> Lines)>> LinesAsync(
        ClearingRun run,
        Term during
    )
    {
        var calendar = await inputs.CalendarAsync();
        var term = calendar.TermOf(run.Period);
        if (term.Intersect(during) is not { } days)
            return [];

        // As issued: an award is owed for even if it has since been traded, or moved from a retired node.
        var cause = run.Market.ToString();
        var issued = await CrrLedger.CrrsAsync(
            db.Set<LedgerEntry>()
                .AsNoTracking()
                .Where(each =>
                    each.Cause == cause
                    && each.Revision == run.Revision
                    && each.Tou == run.Tou
                    && each.FirstDay == term.Start
                )
        );
        var awards = (await cleared.ResultAsync(run)).Awards;
        return MonthPrices.MonthsOf(days).Select(month => (month, Charges.Auction(awards, issued, month, calendar)));
    }
}
