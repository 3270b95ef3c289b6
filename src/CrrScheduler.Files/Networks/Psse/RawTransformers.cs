using System.Numerics;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>
/// Transformers as branches. The impedance stands between two ideal transformers, so a DC model sees it multiplied by the
/// ratio at each end. Three windings become three branches to a star point.
/// </summary>
internal sealed class RawTransformers(RawCase raw, RawGrid grid, double systemMva, bool usesTaps)
{
    private const int RatioInKv = 2,
        RatioOfNominal = 3;
    private const int OnSystemBase = 1,
        AsLossAndMagnitude = 3;

    private readonly ImpedanceCorrections corrections = new(raw);

    public int PhaseShifters { get; private set; }

    public void Add(RawRecord[] records)
    {
        var first = records[0];
        var windings = records[2..];
        var buses = windings.Select((_, field) => grid.BusAt(first, field)).ToList();
        var equipment = new Equipment([.. buses.Select(bus => bus.Number)], first.Text(3, "1"), []);
        var cw = first.Code(4, "CW", 1, 1, 3);
        var cz = first.Code(5, "CZ", 1, 1, 3);
        var status = first.Code(11, "STAT", 1, 0, windings.Length == 3 ? 4 : 1);
        var ratios = windings.Zip(buses, (winding, bus) => Ratio(winding, bus, cw)).ToList();
        PhaseShifters += windings.Any(winding => winding.Number(2, "ANG", 0) != 0) ? 1 : 0;

        if (windings.Length == 2)
        {
            grid.Equipment.Add(equipment with { Branches = [equipment.Name] });
            Add(
                equipment.Name,
                0,
                buses[1],
                Corrected(Impedance(records[1], 0, cz), 0).Imaginary * Tap(1),
                status == 1
            );
            return;
        }

        // ZCOD says whether a winding's table corrects its own impedance, or that between its bus and the next.
        var isBusToBus = first.Whole(21, 0) == 1;
        var between = Enumerable
            .Range(0, 3)
            .Select(at =>
                isBusToBus ? Corrected(Impedance(records[1], 3 * at, cz), at) : Impedance(records[1], 3 * at, cz)
            )
            .ToList();
        string[] names = [.. Enumerable.Range(1, 3).Select(number => $"{equipment.Name}_W{number}")];
        int[] statusWhenOut = [4, 2, 3];
        grid.Equipment.Add(equipment with { Branches = names });

        // At the highest voltage, so that each winding is monitored by its own.
        var star = grid.AddInnerBus(buses.Max(bus => bus.BaseKv));
        for (var at = 0; at < 3; at++)
        {
            var own = (between[at] + between[(at + 2) % 3] - between[(at + 1) % 3]) * 0.5;
            Add(
                names[at],
                at,
                star,
                (isBusToBus ? own : Corrected(own, at)).Imaginary,
                status != 0 && status != statusWhenOut[at]
            );
        }

        double Tap(int winding) => usesTaps ? ratios[winding] : 1;

        Complex Corrected(Complex impedance, int winding) =>
            corrections.FactorOf(windings[winding], ratios[winding]) is { } factor ? impedance * factor : impedance;

        void Add(string branch, int winding, Bus to, double reactance, bool inService) =>
            grid.Add(
                first,
                new Branch(
                    branch,
                    buses[winding].Number,
                    to.Number,
                    reactance * Tap(winding),
                    windings[winding].NotNegative(3, "the first rating", 0),
                    windings[winding].NotNegative(4, "the second rating", 0),
                    inService
                )
            );
    }

    /// <summary>A winding's turns ratio, per unit of its bus's base voltage.</summary>
    private static double Ratio(RawRecord winding, Bus bus, int cw)
    {
        var nominalKv = winding.NotNegative(1, "NOMV", 0);
        var ratio = cw switch
        {
            RatioInKv => winding.Number(0, "WINDV", bus.BaseKv) / bus.BaseKv,
            RatioOfNominal when nominalKv > 0 => winding.Number(0, "WINDV", 1) * nominalKv / bus.BaseKv,
            _ => winding.Number(0, "WINDV", 1),
        };
        if (double.IsFinite(ratio) && ratio > 0)
            return ratio;
        winding.Refuse(
            bus.BaseKv == 0 && cw != 1
                ? $"CW {cw} needs the base voltage of bus {bus.Number}, which is 0"
                : "expected WINDV to be above 0"
        );
        return 1;
    }

    /// <summary>The impedance between two windings, per unit on the system's MVA base.</summary>
    private Complex Impedance(RawRecord impedances, int field, int cz)
    {
        var given = impedances.Number(field + 1, "X");
        var resistance = impedances.Value(field) ?? 0;
        if (cz == OnSystemBase)
            return new Complex(resistance, given);

        var windingMva = impedances.Number(field + 2, "SBASE", systemMva);
        var loss = cz == AsLossAndMagnitude ? impedances.Number(field, "R", 0) / 1e6 / windingMva : 0;
        if (windingMva > 0 && Math.Abs(loss) <= Math.Abs(given))
            return new Complex(
                (cz == AsLossAndMagnitude ? loss : resistance) * systemMva / windingMva,
                Math.CopySign(Math.Sqrt((given * given) - (loss * loss)), given) * systemMva / windingMva
            );
        impedances.Refuse(
            windingMva > 0
                ? "the load loss is more than the impedance allows"
                : "expected the winding's MVA base to be above 0"
        );
        return Complex.ImaginaryOne;
    }
}
