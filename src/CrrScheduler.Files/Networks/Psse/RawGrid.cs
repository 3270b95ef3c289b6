using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>The buses and branches of a RAW file, as they are read.</summary>
internal sealed class RawGrid
{
    /// <summary>Small enough to join two buses, while the tie still has a flow that can be limited.</summary>
    public const double TieReactance = 1e-6;

    private const int HighestBus = 999_997;
    private const int Isolated = 4;

    private readonly Dictionary<int, (double BaseKv, bool IsLive, int Line)> known = [];
    private readonly Dictionary<string, int> branchLines = new(StringComparer.OrdinalIgnoreCase);
    private int stars;

    public List<Bus> Buses { get; } = [];

    public List<Branch> Branches { get; } = [];

    public int Ties { get; private set; }

    public void AddBus(RawRecord record)
    {
        var bus = new Bus(record.Code(0, "the bus number", 0, 1, HighestBus), record.NotNegative(2, "BASKV", 0));
        if (known.TryAdd(bus.Number, (bus.BaseKv, record.Code(3, "IDE", 1, 1, Isolated) != Isolated, record.Line)))
            Buses.Add(bus);
        else
            record.Refuse($"bus {bus.Number} is listed twice, here and in line {known[bus.Number].Line}");
    }

    /// <summary>The inner point of a three-winding transformer, numbered past every bus that a file can have.</summary>
    public Bus AddStar(double baseKv)
    {
        var star = new Bus(1_000_000 + ++stars, baseKv);
        known[star.Number] = (baseKv, true, 0);
        Buses.Add(star);
        return star;
    }

    /// <summary>A minus sign only marks the metered end.</summary>
    public Bus BusAt(RawRecord record, int field)
    {
        var number = Math.Abs(record.Code(field, "a bus number", 0, -HighestBus, HighestBus));
        if (!known.TryGetValue(number, out var bus))
            record.Refuse($"unknown bus {number}: the bus data has none with that number");
        return new Bus(number, bus.BaseKv);
    }

    /// <summary>A branch at an isolated bus is out of service, whatever its own status.</summary>
    public void Add(RawRecord record, Branch branch)
    {
        if (!branchLines.TryAdd(branch.Name, record.Line))
            record.Refuse($"branch {branch.Name} is listed twice, here and in line {branchLines[branch.Name]}");
        if (!double.IsFinite(branch.Reactance))
            record.Refuse($"the reactance of {branch.Name} is not a finite number");

        var isTie = Math.Abs(branch.Reactance) < TieReactance;
        Ties += isTie ? 1 : 0;
        Branches.Add(
            branch with
            {
                Reactance = isTie ? TieReactance : branch.Reactance,
                InService =
                    branch.InService
                    && known.GetValueOrDefault(branch.From).IsLive
                    && known.GetValueOrDefault(branch.To).IsLive,
            }
        );
    }
}
