using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Flows;

/// <summary>From one numbered location to another.</summary>
internal readonly record struct CrrPath(int Source, int Sink, Hedge Hedge = Hedge.Obligation);

/// <summary>What a set of CRRs puts on the grid: obligations net, and each option counts only where it adds flow.</summary>
internal sealed class Loading
{
    private readonly double[] obligations;

    /// <summary>The options' flows, element by element, <see cref="optionLanes"/> apiece.</summary>
    private readonly Vector512<double>[] options;
    private readonly int optionLanes;

    public Loading(DcGrid grid, IEnumerable<(CrrPath Path, double Mw)> crrs)
    {
        var net = new double[grid.Locations.Count];
        var optionMw = new OrderedDictionary<CrrPath, double>();
        foreach (var (path, mw) in crrs)
        {
            if (path.Hedge == Hedge.Obligation)
            {
                net[path.Source] += mw;
                net[path.Sink] -= mw;
            }
            else if (mw != 0)
            {
                var held = mw > 0 ? path : path with { Source = path.Sink, Sink = path.Source };
                optionMw[held] = optionMw.GetValueOrDefault(held) + Math.Abs(mw);
            }
        }

        var byBus = new double[grid.BusCount];
        for (var location = 0; location < net.Length; location++)
            grid.Locations.Inject(location, net[location], byBus);
        obligations = grid.Flows(byBus);

        optionLanes = Simd.Needed(optionMw.Count);
        options = new Vector512<double>[obligations.Length * optionLanes];
        foreach (var (option, (path, mw)) in optionMw.Index())
        {
            Array.Clear(byBus);
            grid.Locations.Inject(path.Source, mw, byBus);
            grid.Locations.Inject(path.Sink, -mw, byBus);
            var flows = grid.Flows(byBus);
            var table = options.Flat();
            for (var element = 0; element < flows.Length; element++)
                table[element * optionLanes * Simd.Width + option] = flows[element];
        }
    }

    /// <summary>Those at a dead location load nothing.</summary>
    public static Loading Of(DcGrid grid, IEnumerable<FixedCrr> crrs) =>
        new(
            grid,
            from crr in crrs
            let path = new CrrPath(grid.Locations[crr.Source], grid.Locations[crr.Sink], crr.Hedge)
            where grid.Locations.IsLive(path.Source) && grid.Locations.IsLive(path.Sink)
            group crr.Mw by path into held
            orderby held.Key.Source, held.Key.Sink, held.Key.Hedge
            select (held.Key, held.Sum().ToDouble())
        );

    [MethodImpl(Simd.Optimized)]
    public double On(Limit limit)
    {
        var element = limit.Element;
        var lost = limit.State.Lost;
        var factors = limit.State.OutageFactors;
        var net = obligations[element];
        for (var i = 0; i < lost.Length; i++)
            net += factors[i][element] * obligations[lost[i]];
        if (optionLanes == 0)
            return limit.Sign * net;

        var added = Vector512<double>.Zero;
        for (var lane = 0; lane < optionLanes; lane++)
        {
            var flows = options[element * optionLanes + lane];
            for (var i = 0; i < lost.Length; i++)
                flows = flows.Plus(options[lost[i] * optionLanes + lane], factors[i][element]);
            added += Vector512.Max(flows * limit.Sign, Vector512<double>.Zero);
        }

        return limit.Sign * net + added.Total();
    }

    /// <summary>The loss of a branch changes no limit's loading by more than its outage factor times this.</summary>
    public double Gross(int branch)
    {
        var gross = Vector512<double>.Zero;
        for (var lane = 0; lane < optionLanes; lane++)
            gross += Vector512.Abs(options[branch * optionLanes + lane]);
        return Math.Abs(obligations[branch]) + gross.Total();
    }
}
