using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>
/// Transformers as branches. The impedance stands between two ideal transformers, so a DC model sees it multiplied by the
/// ratio at each end. Three windings become three branches to a star point.
/// </summary>
internal sealed class RawTransformers(RawText text, RawGrid grid, double systemMva)
{
    private const int RatioInKv = 2,
        RatioOfNominal = 3;
    private const int OnSystemBase = 1,
        AsLossAndMagnitude = 3;

    public int PhaseShifters { get; private set; }

    public void Read(RawRecord first)
    {
        var isThreeWinding = first.Number(2, "K", 0) != 0;
        var buses = Enumerable.Range(0, isThreeWinding ? 3 : 2).Select(field => grid.BusAt(first, field)).ToList();
        var name = $"{string.Join('_', buses.Select(bus => bus.Number))}_{first.Text(3, "1")}";
        var cw = first.Code(4, "CW", 1, 1, 3);
        var cz = first.Code(5, "CZ", 1, 1, 3);
        var status = first.Code(11, "STAT", 1, 0, isThreeWinding ? 4 : 1);
        var impedances = text.Required($"the impedances of transformer {name}");
        var windings = buses.ConvertAll(_ => text.Required($"the windings of transformer {name}"));
        var ratios = windings.Zip(buses, (winding, bus) => Ratio(winding, bus, cw)).ToList();
        PhaseShifters += windings.Any(winding => winding.Number(2, "ANG", 0) != 0) ? 1 : 0;

        if (!isThreeWinding)
        {
            Add(name, 0, buses[1], Reactance(impedances, 0, cz) * ratios[1], status == 1);
            return;
        }

        var x12 = Reactance(impedances, 0, cz);
        var x23 = Reactance(impedances, 3, cz);
        var x31 = Reactance(impedances, 6, cz);
        // At the highest voltage, so that each winding is monitored by its own.
        var star = grid.AddStar(buses.Max(bus => bus.BaseKv));
        Add($"{name}_W1", 0, star, (x12 + x31 - x23) / 2, status is not (0 or 4));
        Add($"{name}_W2", 1, star, (x12 + x23 - x31) / 2, status is not (0 or 2));
        Add($"{name}_W3", 2, star, (x23 + x31 - x12) / 2, status is not (0 or 3));

        void Add(string branch, int winding, Bus to, double reactance, bool inService) =>
            grid.Add(
                first,
                new Branch(
                    branch,
                    buses[winding].Number,
                    to.Number,
                    reactance * ratios[winding],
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

    /// <summary>The reactance between two windings, per unit on the system's MVA base.</summary>
    private double Reactance(RawRecord impedances, int field, int cz)
    {
        var given = impedances.Number(field + 1, "X");
        if (cz == OnSystemBase)
            return given;

        var windingMva = impedances.Number(field + 2, "SBASE", systemMva);
        var resistance = cz == AsLossAndMagnitude ? impedances.Number(field, "R", 0) / 1e6 / windingMva : 0;
        if (windingMva > 0 && Math.Abs(resistance) <= Math.Abs(given))
            return Math.CopySign(Math.Sqrt((given * given) - (resistance * resistance)), given)
                * systemMva
                / windingMva;
        impedances.Refuse(
            windingMva > 0
                ? "the load loss is more than the impedance allows"
                : "expected the winding's MVA base to be above 0"
        );
        return 1;
    }
}
