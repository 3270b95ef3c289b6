using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Feasibility;

/// <summary>The MW offered on each limit, after every derate. It is infinite where nothing is monitored.</summary>
internal sealed class Capacity
{
    private readonly double[] forward;
    private readonly double[] reverse;
    private readonly double[] emergency;

    public Capacity(NetworkModel model, DcGrid grid)
    {
        forward = Unlimited();
        reverse = Unlimited();
        emergency = Unlimited();
        var kv = model.Network.Buses.ToDictionary(bus => bus.Number, bus => bus.BaseKv);
        var branchScale = model.CapacityFactor * model.BranchFactor;
        foreach (var (element, branch) in grid.Branches.Index())
        {
            if (branch.NormalMw <= 0 || Math.Min(kv[branch.From], kv[branch.To]) < model.MonitorMinKv)
                continue;
            forward[element] = reverse[element] = branch.NormalMw * branchScale;
            emergency[element] = (branch.EmergencyMw > 0 ? branch.EmergencyMw : branch.NormalMw) * branchScale;
        }

        foreach (var (index, face) in grid.Interfaces.Index())
        {
            var element = grid.Branches.Length + index;
            var scale = model.CapacityFactor * model.InterfaceFactor * face.Factor;
            forward[element] = face.ForwardMw * scale - face.SetAside.ToDouble() ?? double.PositiveInfinity;
            reverse[element] = face.ReverseMw * scale ?? double.PositiveInfinity;
        }

        double[] Unlimited() => [.. Enumerable.Repeat(double.PositiveInfinity, grid.ElementCount)];
    }

    public double Of(Limit limit) =>
        limit.State.Contingency is not null
            ? emergency[limit.Element]
            : (limit.Direction == Direction.Forward ? forward : reverse)[limit.Element];

    public double AfterContingency(int element) => emergency[element];
}
