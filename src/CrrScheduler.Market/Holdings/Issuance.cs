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

    private Crr Auctioned(Award award, Bid bid) =>
        bid.Side == Side.Buy
            ? new(
                IdOf(award),
                bid.Participant,
                award.Source,
                award.Sink,
                award.Mw,
                Hedge.Obligation,
                Tou,
                Term,
                Origin.Auction
            )
            : new(
                IdOf(award),
                bid.Participant,
                award.Sink,
                award.Source,
                award.Mw,
                Hedge.Obligation,
                Tou,
                Term,
                Origin.Sale
            );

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
        );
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
        $"{Market}:{Period}:{(Tou == TimeOfUse.On ? "on" : "off")}:{award.Id.Replace("%", "%25").Replace("@", "%40")}";
}
