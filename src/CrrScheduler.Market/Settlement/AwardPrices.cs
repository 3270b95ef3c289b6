using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Market.Settlement;

/// <summary>What each of an auction's CRRs costs a MW. An option and an obligation on one path differ, so it goes by the order.</summary>
internal sealed class AwardPrices(IEnumerable<Award> awards)
{
    private readonly Dictionary<string, Award> byOrder = awards
        .DistinctBy(award => award.Id)
        .ToDictionary(award => award.Id);

    /// <summary>A CRR that runs against its order is the sale of an obligation, at the opposite price.</summary>
    public decimal Of(Crr crr)
    {
        var award = byOrder.GetValueOrDefault(Issuance.OrderOf(crr) ?? crr.Id)
            ?? byOrder.Values.Last(each =>
                (each.Source, each.Sink) == (crr.Source, crr.Sink) || (each.Sink, each.Source) == (crr.Source, crr.Sink)
            );
        return award.Source == crr.Source ? award.Price!.Value : -award.Price!.Value;
    }
}
