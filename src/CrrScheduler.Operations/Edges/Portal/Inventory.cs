using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>A CRR as anyone may see it. It has no id, since a ledger's id holds the name of an order.</summary>
/// <param name="Market">The tier or auction that issued it, if one did.</param>
internal sealed record OutstandingCrr(
    string Holder,
    string Source,
    string Sink,
    Mw Mw,
    Hedge Hedge,
    TimeOfUse Tou,
    LocalDate FirstDay,
    LocalDate LastDay,
    Origin Origin,
    MarketName? Market
)
{
    /// <inheritdoc cref="Crr.TouFrom"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? TouFrom { get; init; }

    public static OutstandingCrr Of(LedgerEntry crr) =>
        new(
            crr.Holder,
            crr.Source,
            crr.Sink,
            crr.Mw,
            crr.Hedge,
            crr.Tou,
            crr.FirstDay,
            crr.LastDay,
            crr.Origin,
            MarketName.TryParse(crr.Cause, out var market) ? market : null
        )
        {
            TouFrom = crr.TouFrom,
        };
}

/// <summary>All that one holder was awarded on a path in one clearing, however many orders it took.</summary>
/// <param name="Side">Null in an allocation.</param>
/// <param name="Price">The path's clearing price in an auction, in dollars a MW for the term.</param>
internal sealed record PublicAward(
    string Holder,
    MarketPeriod Period,
    TimeOfUse Tou,
    Side? Side,
    AwardRole Role,
    Hedge Hedge,
    string Source,
    string Sink,
    Mw Mw,
    decimal? Price
);

/// <summary>Who holds what, and who was awarded what, where the operator publishes that. Nothing here tells of an order.</summary>
internal sealed class Inventory(
    MarketInputs inputs,
    HoldingsRegister register,
    PublicResults results,
    ClearedMarkets cleared
)
{
    /// <summary>As in <c>holdings.csv</c>, there is a column <c>hours_of</c> where the calendar's times of use change.</summary>
    public async Task<Table> TableAsync(HoldingsFilter filter)
    {
        var times = (await inputs.CalendarAsync()).TimesOfUse;
        var crrs = (await (await EntriesAsync(filter)).ToListAsync()).Select(OutstandingCrr.Of);
        return Table.Of(
            "holder,source,sink,mw,hedge,tou,start,end,origin,market" + (times.Changes.Count > 0 ? ",hours_of" : ""),
            crrs,
            crr =>
            {
                object?[] cells =
                [
                    crr.Holder,
                    crr.Source,
                    crr.Sink,
                    crr.Mw,
                    crr.Hedge,
                    crr.Tou,
                    crr.FirstDay,
                    crr.LastDay,
                    crr.Origin,
                    crr.Market,
                ];
                return times.Changes.Count > 0
                    ? [.. cells, times.YearKept(new(crr.Tou, crr.TouFrom), crr.FirstDay)]
                    : cells;
            }
        );
    }

    public static Table TableOf(IEnumerable<PublicAward> awards) =>
        Table.Of("holder,period,tou,side,role,hedge,source,sink,mw,price", awards, each =>
            [
                each.Holder,
                each.Period,
                each.Tou,
                each.Side,
                each.Role,
                each.Hedge,
                each.Source,
                each.Sink,
                each.Mw,
                each.Price,
            ]
        );

    public async Task<bool> IsPublishedAsync() => (await inputs.SettingsAsync()).PublishHoldings;

    /// <summary>To be read a page at a time, and shown only as <see cref="OutstandingCrr"/>.</summary>
    public async Task<IQueryable<LedgerEntry>> EntriesAsync(HoldingsFilter filter)
    {
        await RequirePublishedAsync();

        // The register would also find what the ISO holds for an LSE, which tells of that LSE's credit.
        var holder = filter.Holder;
        return from crr in await register.EntriesAsync(filter with { Holder = null, Cause = null })
            where holder == null || crr.Holder == holder
            orderby crr.Holder, crr.Source, crr.Sink, crr.Tou, crr.FirstDay, crr.LastDay, crr.Mw, crr.Id
            select crr;
    }

    /// <summary>The latest revision's, by holder and path.</summary>
    /// <param name="holder">Null or blank for all.</param>
    public async Task<List<PublicAward>> AwardsAsync(MarketName market, string? holder = null)
    {
        await RequirePublishedAsync();
        var awards = new List<PublicAward>();
        foreach (var run in await results.RunsAsync(market))
            awards.AddRange(AwardsOf(run, await cleared.CaseAsync(run), await cleared.ResultAsync(run)));

        return
        [
            .. awards
                .Where(each =>
                    string.IsNullOrWhiteSpace(holder)
                    || each.Holder.Equals(holder.Trim(), StringComparison.OrdinalIgnoreCase)
                )
                .GroupBy(
                    each => each with { Mw = default },
                    (path, same) => path with { Mw = same.Sum(each => each.Mw) }
                )
                .OrderBy(each => each.Holder, StringComparer.Ordinal)
                .ThenBy(each => each.Source, StringComparer.Ordinal)
                .ThenBy(each => each.Sink, StringComparer.Ordinal)
                .ThenBy(each => (each.Period.Number, each.Tou, each.Side, each.Role, each.Hedge)),
        ];
    }

    private static IEnumerable<PublicAward> AwardsOf(ClearingRun run, MarketCase frozen, ClearingResult result)
    {
        var orders = frozen
            .Bids.Select(bid => (bid.Id, bid.Participant, Side: (Side?)bid.Side, bid.Hedge))
            .Concat(frozen.Nominations.Select(each => (each.Id, each.Participant, Side: (Side?)null, each.Hedge)))
            .ToDictionary(order => order.Id);
        return from award in result.Awards
            where award.Mw > Mw.Zero
            let order = orders[award.Id]
            select new PublicAward(
                order.Participant,
                run.Period,
                run.Tou,
                order.Side,
                award.Role,
                award.Role == AwardRole.Counterflow ? Hedge.Obligation : order.Hedge,
                award.Source,
                award.Sink,
                award.Mw,
                award.Price
            );
    }

    private async Task RequirePublishedAsync()
    {
        if (!await IsPublishedAsync())
            throw new BadInputException(
                FaultCodes.NotPublished,
                "inventory",
                "this market does not publish who holds its CRRs"
            );
    }
}
