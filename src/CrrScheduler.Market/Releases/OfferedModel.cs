using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.SetAsides;

namespace CrrScheduler.Market.Releases;

/// <summary>The network model that a market clears on: the operator's base model, cut down to what the rules offer.</summary>
public static class OfferedModel
{
    /// <summary>The base model's own outages and interface factors stay. Its other factors and set-asides are replaced.</summary>
    /// <param name="outages">The selected outages.</param>
    /// <param name="setAsides">Those of one period and time of use. Only the last allocation tier has them withheld.</param>
    /// <exception cref="BadInputException">An outage, derate or set-aside names something that the model lacks.</exception>
    public static NetworkModel For(
        MarketName market,
        NetworkModel basis,
        MarketRules rules,
        IReadOnlyList<PlannedOutage> outages,
        IReadOnlyList<SetAside> setAsides
    )
    {
        BadInputException.ThrowIfAny(Faults(basis, rules, outages, setAsides));
        var capacity = rules.Capacity;
        var monthly = !market.Process.IsAnnual;
        var annual = market.Stage == Stage.LongTerm ? capacity.LongTerm : capacity.Annual;
        var withheld = setAsides
            .Where(_ => market.SeesSetAsides)
            .ToDictionary(setAside => setAside.Interface, setAside => setAside.Mw);
        var lowered = outages.Select(outage => outage.Limit).OfType<OutageLimit>().ToLookup(limit => limit.Interface);
        return basis with
        {
            CapacityFactor = (double)(monthly ? capacity.Monthly : annual),
            BranchFactor = (double)((1 - capacity.BranchMargin) * (monthly ? 1 - capacity.GlobalDerate : 1)),
            InterfaceFactor = (double)(1 - capacity.InterfaceMargin),
            Outages = [.. basis.Outages.Union(outages.Select(outage => outage.Branch)).Order(StringComparer.Ordinal)],
            Interfaces = [.. basis.Interfaces.Select(Offered)],
        };

        Interface Offered(Interface limit) =>
            limit with
            {
                ForwardMw = lowered[limit.Name].Select(lower => lower.ForwardMw).Append(limit.ForwardMw).Min(),
                ReverseMw = lowered[limit.Name].Select(lower => lower.ReverseMw).Append(limit.ReverseMw).Min(),
                Factor = limit.Factor * (double)(monthly ? 1 - capacity.LocalDerates.GetValueOrDefault(limit.Name) : 1),
                SetAside = withheld.GetValueOrDefault(limit.Name, Mw.Zero),
            };
    }

    /// <summary>An intertie that was derated after its set-aside was published withholds at most what it has left.</summary>
    public static NetworkModel WithSetAsides(NetworkModel model, Func<Interface, Mw> published)
    {
        return model with
        {
            Interfaces = [.. model.Interfaces.Select(limit => limit with { SetAside = Fitting(limit) })],
        };

        Mw Fitting(Interface limit)
        {
            var offered = limit.ForwardMw * model.CapacityFactor * model.InterfaceFactor * limit.Factor;
            return offered < published(limit).ToDouble() ? Mw.Truncate((decimal)offered.Value) : published(limit);
        }
    }

    /// <summary>The model with a share of its capacity, as an auction round offers it. Fixed CRRs count against that in full.</summary>
    public static NetworkModel WithShare(NetworkModel model, decimal share) =>
        share == 1
            ? model
            : model with
            {
                CapacityFactor = (double)decimal.Round((decimal)model.CapacityFactor * share, 10),
            };

    /// <summary>What is wrong with an outage, for a check when it is entered.</summary>
    public static IEnumerable<string> Faults(PlannedOutage outage, NetworkModel model)
    {
        if (!model.Network.Branches.Any(branch => branch.Name == outage.Branch))
            yield return $"the network model has no branch '{outage.Branch}'";
        if (outage.Term.End < outage.Term.Start)
            yield return $"it ends before it starts: {outage.Term}";
        if (outage.Limit is not { } limit)
            yield break;
        if (Unknown(limit.Interface, model) is { } cause)
            yield return cause;
        double?[] limits = [limit.ForwardMw, limit.ReverseMw];
        foreach (var mw in limits.OfType<double>().Where(mw => !double.IsFinite(mw) || mw < 0))
            yield return $"an interface's limit is 0 MW or more, not {mw}";
    }

    private static IEnumerable<Fault> Faults(
        NetworkModel model,
        MarketRules rules,
        IEnumerable<PlannedOutage> outages,
        IEnumerable<SetAside> setAsides
    )
    {
        var named = rules
            .Capacity.LocalDerates.Keys.Select(name => new Placed<string>(name, $"Capacity.LocalDerates.{name}"))
            .Concat(setAsides.Select(setAside => new Placed<string>(setAside.Interface, "set-asides")));
        return
        [
            .. rules.Faults(),
            .. outages.SelectMany(outage =>
                Faults(outage, model).Select(cause => new Fault($"outage {outage.Id}", cause))
            ),
            .. from name in named
            let cause = Unknown(name.Value, model)
            where cause is not null
            select new Fault(name.Place, cause),
        ];
    }

    private static string? Unknown(string name, NetworkModel model) =>
        model.Interfaces.Any(limit => limit.Name == name) ? null : $"the network model has no interface '{name}'";
}
