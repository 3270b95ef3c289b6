using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Market.SetAsides;

/// <summary>Import room on an intertie that is withheld from the last allocation tier and given back to the auction.</summary>
/// <param name="Limit">The import limit that the process offers, after every derate.</param>
/// <param name="Taken">The import flow of the fixed CRRs; 0 where they export.</param>
public sealed record SetAside(string Interface, MarketPeriod Period, TimeOfUse Tou, Mw Limit, Mw Taken, Mw Mw)
{
    /// <summary>One for each intertie that has an import limit, sorted by name.</summary>
    /// <param name="offered">The model that the tier before cleared on.</param>
    /// <param name="fixedCrrs">All that are fixed for the period and time of use, with that tier's awards.</param>
    public static IReadOnlyList<SetAside> For(
        NetworkModel offered,
        MarketPeriod period,
        TimeOfUse tou,
        IEnumerable<FixedCrr> fixedCrrs,
        MarketRules rules
    )
    {
        var imports = new GridFlows(offered).ImportFlows(fixedCrrs);
        return
        [
            .. from intertie in offered.Interfaces.OrderBy(limit => limit.Name, StringComparer.Ordinal)
            where intertie is { Type: InterfaceType.Intertie, ForwardMw: < double.PositiveInfinity }
            let limit = Snap(
                intertie.ForwardMw!.Value * offered.CapacityFactor * offered.InterfaceFactor * intertie.Factor
            )
            let taken = Math.Max(Snap(imports[intertie.Name]), 0)
            let withheld = Math.Max(limit - taken, 0) * rules.SetAside.Share
            select new SetAside(
                intertie.Name,
                period,
                tou,
                Mw.Truncate(limit),
                Mw.Truncate(taken),
                Mw.Truncate(withheld)
            ),
        ];
    }

    /// <summary>Drops floating-point noise, or a flow of 60.00000000001 would truncate a set-aside of 20 to 19.999.</summary>
    private static decimal Snap(double mw) => decimal.Round((decimal)mw, 6);
}
