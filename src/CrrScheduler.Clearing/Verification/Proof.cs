using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Clearing.Verification;

/// <summary>
/// What one participant needs to check a clearing: the grid, its own orders, and every award. It has no other's order.
/// </summary>
/// <param name="Case">With the participant's own orders only.</param>
/// <param name="Result">An award that answers none of those orders is another holder's.</param>
/// <param name="Sides">Those of the others' awards that are not plain: each sale, and each option.</param>
public sealed record Proof(MarketCase Case, ClearingResult Result, IReadOnlyList<AwardSide> Sides)
{
    /// <summary>
    /// Takes everything of the others out of a clearing but their awards. Those are numbered by path and MW, so that neither
    /// an id nor its place tells whose it is. An order that got nothing leaves no trace.
    /// </summary>
    public static Proof For(string participant, MarketCase market, ClearingResult result)
    {
        var own = market with
        {
            Fixed = market.Fixed.Renumbered(),
            Bids = [.. market.Bids.Where(bid => bid.Participant == participant)],
            Nominations = [.. market.Nominations.Where(nomination => nomination.Participant == participant)],
        };
        var ownIds = OrderIds(own);
        var sides = market
            .Bids.Select(bid => new AwardSide(bid.Id, bid.Side, bid.Hedge))
            .Concat(market.Nominations.Select(each => new AwardSide(each.Id, Side.Buy, each.Hedge)))
            .ToDictionary(side => side.Id);
        var numbers = result
            .Awards.Where(award => award.Role == AwardRole.Award && award.Mw > Mw.Zero && !ownIds.Contains(award.Id))
            .OrderBy(award => award.Source, StringComparer.Ordinal)
            .ThenBy(award => award.Sink, StringComparer.Ordinal)
            .ThenBy(award => (award.Mw, sides[award.Id].Side, sides[award.Id].Hedge))
            .Select((award, index) => (award.Id, Number: $"other-{index + 1:000000}"))
            .ToDictionary();
        return new Proof(
            own,
            result with
            {
                Awards =
                [
                    .. result
                        .Awards.Where(award => ownIds.Contains(award.Id) || numbers.ContainsKey(award.Id))
                        .Select(award => award with { Id = numbers.GetValueOrDefault(award.Id, award.Id) })
                        .OrderBy(award => award.Id, StringComparer.Ordinal),
                ],
                // They name orders.
                Remarks = [],
            },
            [
                .. numbers
                    .Select(each => sides[each.Key] with { Id = each.Value })
                    .Where(side => side is not { Side: Side.Buy, Hedge: Hedge.Obligation }),
            ]
        );
    }

    internal static HashSet<string> OrderIds(MarketCase market) =>
        [.. market.Bids.Select(bid => bid.Id), .. market.Nominations.Select(nomination => nomination.Id)];
}

/// <summary>How an award loads the grid, which its row does not say. An allocation's awards count as bought.</summary>
public sealed record AwardSide(string Id, Side Side, Hedge Hedge);
