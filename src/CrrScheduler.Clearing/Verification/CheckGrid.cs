using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Grid;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;

namespace CrrScheduler.Clearing.Verification;

/// <summary>The check's own DC model. Its lines are the live branches and then the interfaces.</summary>
internal sealed class CheckGrid : IDisposable
{
    private readonly (int From, int To, double Admittance)[] ends;
    private readonly ThreadLocal<SparseLU> factors;
    private readonly ThreadLocal<List<(double[] Injections, double[] Flows)>> responses = new(() => []);

    public CheckGrid(NetworkModel model)
    {
        var closed = model
            .Network.Branches.ExceptBy(model.Outages, branch => branch.Name)
            .Where(branch => branch.InService)
            .ToList();
        Buses = MainIsland(model.Network.Buses, closed).Order().Index().ToDictionary(bus => bus.Item, bus => bus.Index);
        Branches = [.. closed.Where(branch => Buses.ContainsKey(branch.To))];
        BranchNumbers = Branches.Index().ToDictionary(branch => branch.Item.Name, branch => branch.Index);
        ends = [.. Branches.Select(branch => (Buses[branch.From], Buses[branch.To], 1 / branch.Reactance))];
        Interfaces =
        [
            .. model.Interfaces.Select(face =>
                face.Branches.Where(part => BranchNumbers.ContainsKey(part.Branch))
                    .Select(part => (BranchNumbers[part.Branch], part.Weight))
                    .ToArray()
            ),
        ];

        // Tying one bus to ground makes the matrix regular, and moves no flow as long as the injections balance.
        var matrix = new CoordinateStorage<double>(Buses.Count, Buses.Count, 4 * ends.Length + 1);
        matrix.At(0, 0, 1 + ends.Where(line => line.From == 0 || line.To == 0).Sum(line => Math.Abs(line.Admittance)));
        foreach (var (from, to, admittance) in ends)
        {
            matrix.At(from, from, admittance);
            matrix.At(to, to, admittance);
            matrix.At(from, to, -admittance);
            matrix.At(to, from, -admittance);
        }

        var compressed = SparseMatrix.OfIndexed(matrix);
        factors = new ThreadLocal<SparseLU>(() =>
            SparseLU.Create(compressed, ColumnOrdering.MinimumDegreeAtPlusA, 0.05)
        );
    }

    /// <summary>From a live bus's number to its index.</summary>
    public Dictionary<int, int> Buses { get; }

    public Branch[] Branches { get; }

    public Dictionary<string, int> BranchNumbers { get; }

    public (int Branch, double Weight)[][] Interfaces { get; }

    public int LineCount => Branches.Length + Interfaces.Length;

    public void Dispose()
    {
        factors.Dispose();
        responses.Dispose();
    }

    public bool HasSolution()
    {
        try
        {
            return factors.Value is not null;
        }
        catch (Exception singular) when (singular.GetType() == typeof(Exception))
        {
            return false;
        }
    }

    /// <summary>The angles of balanced injections, which they replace.</summary>
    public double[] Angles(double[] injections)
    {
        factors.Value!.Solve(injections, injections);
        return injections;
    }

    public double[] Flows(double[] injections) => Flows(injections, new double[LineCount]);

    /// <summary>Each line's flow per MW sent across a branch. It lasts until this thread uses the slot again.</summary>
    public double[] Response(int branch, int slot)
    {
        var slots = responses.Value!;
        while (slots.Count <= slot)
            slots.Add((new double[Buses.Count], new double[LineCount]));
        Array.Clear(slots[slot].Injections);
        return Flows(Send(branch, 1, slots[slot].Injections), slots[slot].Flows);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Flows(double[] injections, double[] flows)
    {
        var angles = Angles(injections);
        for (var line = 0; line < ends.Length; line++)
            flows[line] = (angles[ends[line].From] - angles[ends[line].To]) * ends[line].Admittance;
        for (var face = 0; face < Interfaces.Length; face++)
            flows[ends.Length + face] = Interfaces[face].Sum(part => part.Weight * flows[part.Branch]);
        return flows;
    }

    /// <summary>Injects MW at one end of a branch and withdraws them at the other.</summary>
    public double[] Send(int branch, double mw, double[] injections)
    {
        injections[ends[branch].From] += mw;
        injections[ends[branch].To] -= mw;
        return injections;
    }

    private static List<int> MainIsland(IReadOnlyList<Bus> buses, List<Branch> closed)
    {
        var neighbours = closed
            .SelectMany(branch => new[] { (branch.From, branch.To), (branch.To, branch.From) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
        var seen = new HashSet<int>();
        var largest = new List<int>();
        foreach (var start in buses.Select(bus => bus.Number).Where(seen.Add))
        {
            List<int> island = [start];
            for (var next = 0; next < island.Count; next++)
                island.AddRange(neighbours[island[next]].Where(seen.Add));
            if (island.Count > largest.Count)
                largest = island;
        }

        return largest;
    }
}
