using System.Text.RegularExpressions;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks;

/// <summary>Takes a DC model from a MATPOWER case's bus and branch tables.</summary>
internal sealed partial class MatpowerReader
{
    // Positions in MATPOWER's case format, from 0.
    private const int BusNumber = 0,
        BaseKv = 9;
    private const int From = 0,
        To = 1,
        Reactance = 3,
        RateA = 5,
        RateB = 6,
        Tap = 8,
        Status = 10;

    private readonly MatpowerText text;
    private readonly Dictionary<int, int> busLines = [];
    private readonly Circuits circuits = new();

    private MatpowerReader(InputFile file) => text = new MatpowerText(file);

    public static Network Read(InputFile file)
    {
        var reader = new MatpowerReader(file);
        var buses = reader.text.Rows("bus", BaseKv + 1).Select(reader.ReadBus).ToList();
        BadInputException.ThrowIfAny(reader.text.Faults);
        var branches = reader.text.Rows("branch", Status + 1).Select(reader.ReadBranch).ToList();
        BadInputException.ThrowIfAny(reader.text.Faults);
        return new Network(buses, branches)
        {
            Remarks = DcLines().IsMatch(file.Text())
                ? ["DC lines are in the network file, and the DC model leaves them out."]
                : [],
        };
    }

    [GeneratedRegex(@"^[ \t]*mpc\.dcline[ \t]*=\s*\[\s*[^\]\s]", RegexOptions.Multiline)]
    private static partial Regex DcLines();

    private Bus ReadBus(MatpowerRow row)
    {
        var number = row.Cells[BusNumber];
        if (!double.IsInteger(number) || number is < 0 or > int.MaxValue)
            text.Refuse(row.Line, $"expected a whole bus number, found {number}");
        else if (!busLines.TryAdd((int)number, row.Line))
            text.Refuse(row.Line, $"bus {number} is listed twice, here and in line {busLines[(int)number]}");
        return new Bus((int)number, NotNegative(row, BaseKv, "baseKV"));
    }

    private Branch ReadBranch(MatpowerRow row)
    {
        var from = BusAt(row, From);
        var to = BusAt(row, To);
        var tap = NotNegative(row, Tap, "the tap ratio");
        var branch = new Branch(
            circuits.Next(from, to),
            from,
            to,
            row.Cells[Reactance] * (tap == 0 ? 1 : tap),
            NotNegative(row, RateA, "rateA"),
            NotNegative(row, RateB, "rateB"),
            InService: row.Cells[Status] > 0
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

    private int BusAt(MatpowerRow row, int column)
    {
        var number = row.Cells[column];
        if (number != (int)number || !busLines.ContainsKey((int)number))
            text.Refuse(row.Line, $"unknown bus {number}: mpc.bus has none with that number");
        return (int)number;
    }

    private double NotNegative(MatpowerRow row, int column, string name)
    {
        var value = row.Cells[column];
        if (value < 0 || !double.IsFinite(value))
            text.Refuse(row.Line, $"expected {name} to be finite and 0 or more, found {value}");
        return value;
    }
}
