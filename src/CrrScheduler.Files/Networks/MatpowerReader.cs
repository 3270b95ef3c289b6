using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks;

/// <summary>Takes a DC model from a MATPOWER case's bus, branch and interface tables.</summary>
internal sealed class MatpowerReader
{
    // Positions in MATPOWER's case format, from 0.
    private const int BusNumber = 0,
        BusType = 1,
        Area = 6,
        BaseKv = 9,
        Zone = 10;
    private const int From = 0,
        To = 1,
        Reactance = 3,
        RateA = 5,
        RateB = 6,
        Tap = 8,
        Shift = 9,
        Status = 10;

    private const int Demand = 2,
        GenBus = 0,
        GenOutput = 1,
        GenStatus = 7,
        GenCapacity = 8;
    private const int Isolated = 4;

    /// <summary>Stands for Inf beside a finite rating, where 0 would take that rating's meaning away.</summary>
    private const double BeyondAnyFlow = 1e9;

    /// <summary>The fields of a case that are read, or that say nothing about flows and their limits.</summary>
    private static readonly string[] UsualFields =
        "version baseMVA bus branch gen gencost areas bus_name branch_name gen_name gentype genfuel if dclinecost dcline_name name".Split(
            ' '
        );

    private readonly MatpowerText text;
    private readonly bool usesTaps;
    private readonly Dictionary<int, MatpowerRow> busRows = [];
    private readonly Circuits circuits = new();
    private readonly List<string> remarks = [];

    private MatpowerReader(MatpowerText text, bool usesTaps)
    {
        this.text = text;
        this.usesTaps = usesTaps;
    }

    public static NetworkData Read(string name, string content, bool usesTaps) =>
        new MatpowerReader(new MatpowerText(name, content), usesTaps).Read();

    private static int Whole(MatpowerRow row, int column) => column < row.Cells.Length ? (int)row.Cells[column] : 1;

    private NetworkData Read()
    {
        var busTable = text.Rows("bus", [BusNumber, BusType, BaseKv]);
        var buses = busTable.ConvertAll(ReadBus);
        BadInputException.ThrowIfAny(text.Faults);
        var branchTable = text.Rows("branch", [From, To, Reactance, RateA, RateB, Tap, Status]);
        var branches = branchTable.ConvertAll(ReadBranch);
        BadInputException.ThrowIfAny(text.Faults);
        var interfaces = text.Has("if.map") || text.Has("if.lims") ? ReadInterfaces(branches) : [];
        BadInputException.ThrowIfAny(text.Faults);

        if (text.Has("if") && interfaces.Count == 0)
            remarks.Add("mpc.if is set by code, which is not run here; give its limits as mpc.if.map and mpc.if.lims.");
        if (branchTable.Count(row => row.Cells[Status] > 0 && Math.Abs(row.Cells[Shift]) > 0) is > 0 and var shifters)
            remarks.Add($"Transformers whose phase shift the DC model leaves out: {shifters}.");
        foreach (var field in text.FilledFields().Except(UsualFields))
            remarks.Add(
                field == "dcline"
                    ? "DC lines are in the network file, and the DC model leaves them out."
                    : $"mpc.{field} is in the network file, and the DC model leaves it out."
            );

        var names = ReadNames(buses);
        return new NetworkData(
            new Network(buses, branches) { Remarks = remarks, BusNames = names },
            [
                .. buses.Zip(busTable, (bus, row) =>
                    new BusGroups(bus.Number, bus.BaseKv, Whole(row, Area), Whole(row, Zone), 1)
                ),
            ],
            branches.ConvertAll(branch => new Equipment(
                [branch.From, branch.To],
                branch.Name.Split('_')[^1],
                [branch.Name]
            ))
        )
        {
            Interfaces = interfaces,
            ReadInjections = ReadInjections,
        };
    }

    private (List<Injection>, List<Injection>) ReadInjections()
    {
        var loads = text.Rows("bus", [BusNumber, Demand])
            .ConvertAll(row => new Injection(BusAt(row, BusNumber), row.Cells[Demand]));
        var generators = text.Rows("gen", [GenBus, GenOutput, GenStatus, GenCapacity], mayBeEmpty: true)
            .FindAll(row => row.Cells[GenStatus] > 0)
            .ConvertAll(row => new Injection(
                BusAt(row, GenBus),
                row.Cells[double.IsFinite(row.Cells[GenCapacity]) ? GenCapacity : GenOutput]
            ));
        BadInputException.ThrowIfAny(text.Faults);
        return (loads, generators);
    }

    private Bus ReadBus(MatpowerRow row)
    {
        var number = row.Cells[BusNumber];
        if (!double.IsInteger(number) || number is < 0 or > int.MaxValue)
            text.Refuse(row.Line, $"expected a whole bus number, found {number}");
        else if (!busRows.TryAdd((int)number, row))
            text.Refuse(row.Line, $"bus {number} is listed twice, here and in line {busRows[(int)number].Line}");
        return new Bus((int)number, NotNegative(row, BaseKv, "baseKV"));
    }

    private Dictionary<int, string> ReadNames(List<Bus> buses)
    {
        var names = text.BusNames();
        if (names.Count == buses.Count)
            return buses
                .Zip(names)
                .Where(bus => bus.Second.Length > 0)
                .ToDictionary(bus => bus.First.Number, bus => bus.Second);
        if (names.Count > 0)
            remarks.Add($"mpc.bus_name has {names.Count} names for {buses.Count} buses, so none is used.");
        return [];
    }

    private Branch ReadBranch(MatpowerRow row)
    {
        var from = BusAt(row, From);
        var to = BusAt(row, To);
        var tap = NotNegative(row, Tap, "the tap ratio");
        var normal = Rating(row, RateA, "rateA");
        var emergency = Rating(row, RateB, "rateB");
        var isUnlimited =
            double.IsInfinity(row.Cells[RateA]) && (emergency == 0 || double.IsInfinity(row.Cells[RateB]));
        var branch = new Branch(
            circuits.Next(from, to),
            from,
            to,
            row.Cells[Reactance] * (tap == 0 || !usesTaps ? 1 : tap),
            isUnlimited ? 0 : normal,
            isUnlimited ? 0 : emergency,
            InService: row.Cells[Status] > 0 && IsLive(from) && IsLive(to)
        );
        if (!double.IsFinite(branch.Reactance))
            text.Refuse(row.Line, $"expected a finite reactance for branch {branch.Name}, found {branch.Reactance}");
        else if (branch.InService && !double.IsFinite(1 / branch.Reactance))
            text.Refuse(
                row.Line,
                $"branch {branch.Name} is in service with zero reactance; give it a small one, or join its buses"
            );
        return branch;
    }

    /// <summary>A row of <c>if.map</c> is an interface and a branch's row, negative for one that runs against it.</summary>
    private List<Interface> ReadInterfaces(List<Branch> branches)
    {
        var map = text.Rows("if.map", [0, 1], mayBeEmpty: true);
        foreach (
            var row in map.Where(row =>
                !double.IsInteger(row.Cells[1]) || row.Cells[1] == 0 || Math.Abs(row.Cells[1]) > branches.Count
            )
        )
            text.Refuse(row.Line, $"expected a row of mpc.branch, from 1 to {branches.Count}, found {row.Cells[1]}");
        BadInputException.ThrowIfAny(text.Faults);

        var members = map.ToLookup(row => row.Cells[0], row => (int)row.Cells[1]);
        var interfaces = new Dictionary<double, Interface>();
        foreach (var (line, cells) in text.Rows("if.lims", [0, 1, 2], mayBeEmpty: true))
        {
            var terms = members[cells[0]]
                .GroupBy(Math.Abs, (at, same) => new InterfaceBranch(branches[at - 1].Name, same.Sum(Math.Sign)));
            var limit = new Interface(
                $"IF_{cells[0]}",
                InterfaceType.Path,
                [.. terms],
                Finite(cells[2]),
                Finite(-cells[1])
            );
            if (limit.Branches.Count == 0)
                text.Refuse(line, $"interface {cells[0]} has no branch in mpc.if.map");
            else if (cells[1] > 0 || cells[2] < 0)
                text.Refuse(
                    line,
                    $"the limits of interface {cells[0]} must allow a flow of 0, since CRRs cannot be made to flow"
                );
            else if (!interfaces.TryAdd(cells[0], limit))
                text.Refuse(line, $"interface {cells[0]} has limits twice");
        }

        foreach (var unlimited in members.Where(member => !interfaces.ContainsKey(member.Key)))
            remarks.Add($"Interface {unlimited.Key} of mpc.if.map has no row in mpc.if.lims, and limits nothing.");
        return [.. interfaces.Values];

        static double? Finite(double mw) => mw < BeyondAnyFlow ? Math.Abs(mw) : null;
    }

    private bool IsLive(int bus) => busRows.TryGetValue(bus, out var row) && row.Cells[BusType] != Isolated;

    private int BusAt(MatpowerRow row, int column)
    {
        var number = row.Cells[column];
        if (number != (int)number || !busRows.ContainsKey((int)number))
            text.Refuse(row.Line, $"unknown bus {number}: mpc.bus has none with that number");
        return (int)number;
    }

    private double Rating(MatpowerRow row, int column, string name) =>
        double.IsPositiveInfinity(row.Cells[column]) ? BeyondAnyFlow : NotNegative(row, column, name);

    private double NotNegative(MatpowerRow row, int column, string name)
    {
        var value = row.Cells[column];
        if (value < 0 || !double.IsFinite(value))
            text.Refuse(row.Line, $"expected {name} to be finite and 0 or more, found {value}");
        return value;
    }
}
