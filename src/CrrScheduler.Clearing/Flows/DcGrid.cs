using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Flows;

/// <summary>
/// The live part of a network model as a lossless DC grid. Its elements are the live branches and then the interfaces.
/// Everything is numbered in sorted order, so that no sum depends on the order of a file's rows.
/// </summary>
internal sealed class DcGrid
{
    private readonly Dictionary<int, int> busIndex;
    private readonly Dictionary<string, int> branchIndex;
    private readonly int[] from;
    private readonly int[] to;
    private readonly double[] susceptance;
    private readonly (int Branch, double Weight)[][] interfaceTerms;
    private readonly SusceptanceMatrix matrix;

    public DcGrid(NetworkModel model)
    {
        var outages = model.Outages.ToHashSet();
        var inService = model
            .Network.Branches.Where(branch => branch.InService && !outages.Contains(branch.Name))
            .ToList();
        var live = Island.Largest(model.Network.Buses, inService);
        busIndex = live.Order().Index().ToDictionary(bus => bus.Item, bus => bus.Index);

        Branches =
        [
            .. inService
                .Where(branch => live.Contains(branch.From))
                .OrderBy(branch => branch.Name, StringComparer.Ordinal),
        ];
        branchIndex = Branches.Index().ToDictionary(branch => branch.Item.Name, branch => branch.Index);
        from = [.. Branches.Select(branch => busIndex[branch.From])];
        to = [.. Branches.Select(branch => busIndex[branch.To])];
        susceptance = [.. Branches.Select(branch => 1 / branch.Reactance)];
        matrix = new SusceptanceMatrix(BusCount, from, to, susceptance);

        Interfaces = [.. model.Interfaces.OrderBy(face => face.Name, StringComparer.Ordinal)];
        interfaceTerms = [.. Interfaces.Select(LiveTerms)];
        Locations = new GridLocations(model, busIndex);
    }

    public Branch[] Branches { get; }

    public Interface[] Interfaces { get; }

    public GridLocations Locations { get; }

    public int BusCount => busIndex.Count;

    public int ElementCount => Branches.Length + Interfaces.Length;

    public string ElementName(int element) =>
        element < Branches.Length ? Branches[element].Name : Interfaces[element - Branches.Length].Name;

    public int? FindBus(int number) => busIndex.TryGetValue(number, out var bus) ? bus : null;

    public int? FindBranch(string name) => branchIndex.TryGetValue(name, out var branch) ? branch : null;

    public int? FindElement(string name) =>
        Array.FindIndex(Interfaces, face => face.Name == name) is >= 0 and var found
            ? Branches.Length + found
            : FindBranch(name);

    /// <summary>Overwrites bus injections with their angles.</summary>
    public void SolveAngles(Span<double> byBus) => matrix.Solve(byBus);

    /// <summary>Each element's flow, padded to whole lanes. The injections are used up.</summary>
    [MethodImpl(Simd.Optimized)]
    public double[] Flows(Span<double> injections)
    {
        SolveAngles(injections);
        var flows = new double[Simd.Needed(ElementCount) * Simd.Width];
        for (var branch = 0; branch < susceptance.Length; branch++)
            flows[branch] = susceptance[branch] * (injections[from[branch]] - injections[to[branch]]);
        for (var face = 0; face < interfaceTerms.Length; face++)
        {
            foreach (var (branch, weight) in interfaceTerms[face])
                flows[susceptance.Length + face] += weight * flows[branch];
        }

        return flows;
    }

    /// <summary>Each element's flow when 1 MW is sent between the two ends of a branch.</summary>
    public double[] FlowsAcross(int branch, double[] scratch)
    {
        Array.Clear(scratch);
        scratch[from[branch]] += 1;
        scratch[to[branch]] -= 1;
        return Flows(scratch);
    }

    /// <summary>
    /// Adds what an element's flow gains per unit of each bus's angle. By symmetry, solving that gives shift factors.
    /// </summary>
    public void AddAngleWeights(int element, double weight, Span<double> byBus)
    {
        if (element >= Branches.Length)
        {
            foreach (var term in interfaceTerms[element - Branches.Length])
                AddAngleWeights(term.Branch, weight * term.Weight, byBus);
            return;
        }

        byBus[from[element]] += weight * susceptance[element];
        byBus[to[element]] -= weight * susceptance[element];
    }

    private (int Branch, double Weight)[] LiveTerms(Interface face) =>
        [
            .. face
                .Branches.Where(term => branchIndex.ContainsKey(term.Branch))
                .Select(term => (branchIndex[term.Branch], term.Weight))
                .Order(),
        ];
}
