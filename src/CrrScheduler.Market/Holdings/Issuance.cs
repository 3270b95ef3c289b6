using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Market.Holdings;

/// <summary>
/// Turns one clearing's awards into CRRs. Ids come from natural keys, so issuing a result again gives the same ids and the
/// ledger can refuse them.
/// </summary>
/// <param name="Term">The days of <paramref name="Period"/>.</param>
public sealed record Issuance(MarketName Market, MarketPeriod Period, Term Term, TimeOfUse Tou)
{
    /// <summary>The definition of the times of use that the market cleared by, as <see cref="Crr.TouFrom"/>.</summary>
    public int? TouFrom { get; init; }

    /// <summary>A market's awards have the hours of its own year, also in the later years of a long-term award.</summary>
    public static Issuance For(MarketName market, MarketPeriod period, TimeOfUse tou, MarketCalendar calendar) =>
        new(market, period, calendar.TermOf(period), tou)
        {
            TouFrom = calendar.TimesOfUse.DefinitionIn(market.Process.Year),
        };

    /// <summary>A CRR for each award above 0 MW, sorted by id.</summary>
    public IReadOnlyList<Crr> Of(MarketCase cleared, ClearingResult result)
    {
        var nominations = cleared.Nominations.ToDictionary(nomination => nomination.Id);
        var bids = cleared.Bids.ToDictionary(bid => bid.Id);
        return
        [
            .. result
                .Awards.Where(award => award.Mw > Mw.Zero)
                .Select(award =>
                    Market.Kind == MarketKind.Auction
                        ? Auctioned(award, bids[award.Id])
                        : Allocated(award, nominations[award.Id])
                )
                .OrderBy(crr => crr.Id, StringComparer.Ordinal),
        ];
    }

    private Crr Auctioned(Award award, Bid bid)
    {
        var crr = new Crr(
            IdOf(award),
            bid.Participant,
            award.Source,
            award.Sink,
            award.Mw,
            bid.Hedge,
            Tou,
            Term,
            Origin.Auction
        )
        {
            TouFrom = TouFrom,
        };
        return bid.Side == Side.Buy ? crr : crr.GivenUp() with { Origin = Origin.Sale };
    }

    private Crr Allocated(Award award, Nomination nomination)
    {
        var origin =
            !Market.Process.IsAnnual ? Origin.Monthly
            : Market.Stage == Stage.LongTerm ? Origin.LongTerm
            : Origin.Seasonal;
        var crr = new Crr(
            IdOf(award),
            nomination.Participant,
            award.Source,
            award.Sink,
            award.Mw,
            nomination.Hedge,
            Tou,
            Term,
            origin
        )
        {
            TouFrom = TouFrom,
        };
        return award.Role == AwardRole.Counterflow
            ? crr with
            {
                Id = $"{crr.Id}@{award.Sink}",
                Hedge = Hedge.Obligation,
                Hub = nomination.Source,
            }
            : crr;
    }

    /// <summary>An @ in the order's id is escaped, so that no order can take the id of another's counterflow CRR.</summary>
    internal string IdOf(Award award) =>
        $"{Market}:{Period}:{Tou.Name()}:{award.Id.Replace("%", "%25").Replace("@", "%40")}";

    /// <summary>The id of the order that a market's CRR answers, or null where its own id is not a market's.</summary>
    internal static string? OrderOf(Crr crr) =>
        crr.Id.Split(':', 4) is [_, _, _, var order] ? order.Replace("%40", "@").Replace("%25", "%") : null;
}
