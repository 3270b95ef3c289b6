using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>The buses and branches of a RAW file, as they are read.</summary>
internal sealed class RawGrid
{
    /// <summary>Small enough to join two buses, while the tie still has a flow that can be limited.</summary>
    public const double TieReactance = 1e-6;

    private const int HighestBus = 999_997;
    private const int Isolated = 4;

    private readonly Dictionary<int, (double BaseKv, bool IsLive, string? Where)> known = [];
    private readonly Dictionary<string, (int Index, string Where)> branches = new(StringComparer.OrdinalIgnoreCase);
    private EquipmentIndex? index;
    private int innerBuses;

    public List<Bus> Buses { get; } = [];

    public List<BusGroups> Groups { get; } = [];

    public Dictionary<int, string> BusNames { get; } = [];

    public List<Branch> Branches { get; } = [];

    public List<Equipment> Equipment { get; } = [];

    /// <summary>Of the lines and transformers, so ask only once they are all added.</summary>
    public EquipmentIndex Index => index ??= new EquipmentIndex(Equipment);

    public int Ties { get; private set; }

    public void AddBus(RawRecord record, bool hasShunt)
    {
        var bus = new Bus(record.Code(0, "the bus number", 0, 1, HighestBus), record.NotNegative(2, "BASKV", 0));
        if (!known.TryAdd(bus.Number, (bus.BaseKv, record.Code(3, "IDE", 1, 1, Isolated) != Isolated, record.Where)))
        {
            record.Refuse($"bus {bus.Number} is listed twice, here and in {known[bus.Number].Where}");
            return;
        }

        Buses.Add(bus);
        var area = hasShunt ? 6 : 4;
        Groups.Add(
            new(
                bus.Number,
                bus.BaseKv,
                record.Whole(area, 1),
                record.Whole(area + 1, 1),
                record.Whole(hasShunt ? 10 : 6, 1)
            )
        );
        if (record.Text(1) is [_, ..] name)
            BusNames[bus.Number] = Names.Printable(name.Replace("''", "'", StringComparison.Ordinal));
    }

    /// <summary>A transformer's star point, or a part of a split bus, numbered past every bus that a file can have.</summary>
    public Bus AddInnerBus(double baseKv, bool isLive = true)
    {
        var bus = new Bus(1_000_000 + ++innerBuses, baseKv);
        known[bus.Number] = (baseKv, isLive, null);
        Buses.Add(bus);
        return bus;
    }

    public bool IsLive(int bus) => known.GetValueOrDefault(bus).IsLive;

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
        if (!branches.TryAdd(branch.Name, (Branches.Count, record.Where)))
            record.Refuse($"branch {branch.Name} is listed twice, here and in {branches[branch.Name].Where}");
        if (!double.IsFinite(branch.Reactance))
            record.Refuse($"the reactance of {branch.Name} is not a finite number");

        var isTie = Math.Abs(branch.Reactance) < TieReactance;
        Ties += isTie ? 1 : 0;
        Branches.Add(
            branch with
            {
                Reactance = isTie ? TieReactance : branch.Reactance,
                InService = branch.InService && IsLive(branch.From) && IsLive(branch.To),
            }
        );
    }

    public int IndexOf(string branch) => branches[branch].Index;

    /// <summary>Its sections are lines of their own. It matters only as a name that a contingency may use.</summary>
    public void AddMultiSectionLine(RawRecord record, int firstDummy)
    {
        int[] ends = [Math.Abs(record.Whole(0, 0)), Math.Abs(record.Whole(1, 0))];
        var dummies = Enumerable.Range(firstDummy, 9).Select(field => record.Whole(field, 0)).TakeWhile(bus => bus > 0);
        int[] path = [ends[0], .. dummies, ends[1]];
        var sections = path.Zip(path.Skip(1), (from, to) => Index.Between(from, to).FirstOrDefault()?.Branches[0])
            .ToList();
        if (!sections.Contains(null))
            Equipment.Add(
                new Equipment(ends, record.Text(2, "&1"), [.. sections.OfType<string>()]) { IsMultiSection = true }
            );
    }
}
