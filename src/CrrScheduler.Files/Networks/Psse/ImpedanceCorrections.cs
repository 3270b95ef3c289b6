using System.Numerics;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>The tables by which a transformer's impedance varies with its ratio or its phase shift.</summary>
internal sealed class ImpedanceCorrections(RawCase raw)
{
    private Dictionary<int, List<Point>>? tables;

    /// <summary>What the winding's impedance is multiplied by. Null where it has no table.</summary>
    public Complex? FactorOf(RawRecord winding, double ratio)
    {
        var (control, field) = FieldsOf(winding);
        if (winding.Whole(field, 0) is not (> 0 and var number))
            return null;
        if (!(tables ??= ReadTables()).TryGetValue(number, out var points) || points.Count == 0)
        {
            raw.Remarks.Add(
                $"Impedance correction table {number} is used by a transformer, but is not in the network file."
            );
            return null;
        }

        // The control mode says what the table varies with. Where there is none, only angles lie this far from 1.
        var mode = Math.Abs(winding.Whole(control, 0));
        var isByAngle =
            mode is 3 or 5
            || points[0].At <= 0
            || (mode is not (1 or 2) && (points[0].At < 0.5 || points[^1].At > 1.5));
        var at = isByAngle ? winding.Number(2, "ANG", 0) : ratio;
        var above = points.FindIndex(point => point.At >= at);
        if (above <= 0)
            return above == 0 ? points[0].Factor : points[^1].Factor;
        var low = points[above - 1];
        var high = points[above];
        return low.Factor + ((high.Factor - low.Factor) * ((at - low.At) / (high.At - low.At)));
    }

    /// <summary>The positions of COD and TAB. Version 35 put a node before the tap limits, and so did some writers of 34.</summary>
    private (int Control, int Table) FieldsOf(RawRecord winding)
    {
        if (!raw.HasTwelveRatings && winding.Count < 23)
            return (6, 13);
        var fits34 = IsTapCount(21) && double.IsInteger(winding.Value(22) ?? 0);
        var fits35 = IsTapCount(22) && double.IsInteger(winding.Value(17) ?? 0);
        return (15, (fits34 == fits35 ? raw.Version >= 35 : fits35) ? 23 : 22);

        bool IsTapCount(int field) => winding.Value(field) is >= 2 and var taps && double.IsInteger(taps);
    }

    /// <summary>From version 34 a factor is complex, and a table may run over several lines.</summary>
    private Dictionary<int, List<Point>> ReadTables()
    {
        var expected = raw.HasTwelveRatings ? 3 : 2;
        if ((TryRead(expected, out var wrong) ?? TryRead(5 - expected, out _)) is { } read)
            return read;
        wrong!.Refuse(
            "expected an impedance correction table: its number, then rising ratios or angles with factors above 0"
        );
        return [];
    }

    /// <param name="width">The fields of one point.</param>
    private Dictionary<int, List<Point>>? TryRead(int width, out RawRecord? wrong)
    {
        var read = new Dictionary<int, List<Point>>();
        List<Point>? points = null;
        foreach (var record in raw.ImpedanceCorrections)
        {
            wrong = record;
            var start = record.Count % width;
            if (start == 1 && !read.TryGetValue(record.Whole(0, 0), out points))
                read[record.Whole(0, 0)] = points = [];
            if (start > 1 || points is null)
                return null;
            for (var field = start; field < record.Count; field += width)
            {
                var point = new Point(
                    Number(field),
                    new Complex(Number(field + 1), width == 3 ? Number(field + 2) : 0)
                );
                // Zeros end a table, or fill up its line.
                if (point == default)
                    continue;
                if (
                    !(point.Factor.Real > 0 && double.IsFinite(point.At + point.Factor.Imaginary))
                    || (points.Count > 0 && point.At < points[^1].At)
                )
                    return null;
                points.Add(point);
            }

            double Number(int field) => record.Text(field).Length == 0 ? 0 : record.Value(field) ?? double.NaN;
        }

        wrong = null;
        return read;
    }

    private readonly record struct Point(double At, Complex Factor);
}
