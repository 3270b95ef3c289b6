using System.Globalization;
using CrrScheduler.Clearing;

namespace CrrScheduler.Files.Tables;

public sealed partial class Row
{
    // Far past anything real, and small enough that no sum or product of a file's numbers overflows.
    private const decimal MostMw = 100_000_000;
    private const decimal MostAmount = 1_000_000_000_000;

    /// <summary>What binary arithmetic in a spreadsheet leaves behind, as in 0.30000000000000004.</summary>
    private const decimal Noise = 0.000_000_001m;

    /// <summary>0 or more, in whole thousandths.</summary>
    public Mw Mw(Column column) =>
        SignedMw(column) is { Thousandths: >= 0 } mw ? mw : Expected(column, "0 MW or more", default(Mw));

    public Mw SignedMw(Column column)
    {
        var value = Exact(column, "MW", MostMw);
        if (value.Scale <= 3)
            return new Mw((long)(value * 1000));
        var rounded = decimal.Round(value, 3);
        return Math.Abs(value - rounded) <= Noise
            ? Clearing.Mw.Truncate(rounded)
            : Expected(column, "MW with at most three decimals", default(Mw));
    }

    /// <summary>Dollars, or dollars a MW, with as many decimals as were written.</summary>
    public decimal Money(Column column)
    {
        // The accounting format shows zero as a dash.
        if (Cell(column) is ['$', .. var rest] && rest.Trim() is "-")
            return 0;
        var value = Exact(column, "$", MostAmount);
        return value.Scale > 9 && Math.Abs(value - decimal.Round(value, 6)) <= Noise ? decimal.Round(value, 6) : value;
    }

    /// <summary>A measured quantity, such as load, with as many decimals as were written.</summary>
    public decimal Quantity(Column column, string unit = "MW") => Exact(column, unit, MostAmount);

    public int WholeNumber(Column column, int least = int.MinValue, int most = int.MaxValue)
    {
        var before = table.FaultCount;
        var value = Exact(column, "", MostAmount);
        if (table.FaultCount > before)
            return 0;
        if (decimal.IsInteger(value) && value >= least && value <= most)
            return (int)value;
        var range =
            most < int.MaxValue ? $" from {least} to {most}"
            : least > int.MinValue ? $", {least} or more"
            : "";
        return Expected(column, $"a whole number{range}", 0);
    }

    /// <summary>A finite double.</summary>
    public double Number(Column column) => Approximate(column, "MW");

    /// <summary>From 0 to 1, or a percentage.</summary>
    public double Fraction(Column column)
    {
        var value = Approximate(column, "%") / (Cell(column).Contains('%') ? 100 : 1);
        return value is >= 0 and <= 1 ? value : Expected(column, "a factor from 0 to 1", 0);
    }

    private double Approximate(Column column, string unit)
    {
        var plain = Plain(column, unit, stackalloc char[NumberText.LongestLength]);
        var value = plain.IsEmpty ? 0 : double.Parse(plain, NumberStyles.Float, CultureInfo.InvariantCulture);
        return Math.Abs(value) <= 1e15 ? value : Expected(column, "a number no larger than 1e15", 0);
    }

    private decimal Exact(Column column, string unit, decimal most)
    {
        var position = header.PositionOf(column);
        return
            NumberText.TryPlain(cells[position], out var value)
            && (value.Scale != 3 || cells.IsTyped(position) || format.DecimalMark(position) == DecimalMarks.Point)
            && Math.Abs(value) <= most
            ? value
            : ExactTheLongWay(column, unit, most);
    }

    private decimal ExactTheLongWay(Column column, string unit, decimal most)
    {
        var plain = Plain(column, unit, stackalloc char[NumberText.LongestLength]);
        if (plain.IsEmpty)
            return 0;
        return
            decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) <= most
            ? value
            : Expected(column, $"a number no larger than {most:N0}", 0);
    }

    /// <summary>The cell as a plain number, or nothing after a fault.</summary>
    private Span<char> Plain(Column column, string unit, Span<char> buffer)
    {
        var position = header.PositionOf(column);
        var plain = buffer[..NumberText.Simplify(cells[position], unit, buffer, out var marks)];
        if (plain.IsEmpty)
            return buffer[..Expected(column, "a number", 0)];
        if (marks is DecimalMarks.None or DecimalMarks.Point || cells.IsTyped(position))
            return plain;
        if (marks == DecimalMarks.Comma)
        {
            if (format.DecimalMark(position) == DecimalMarks.Comma)
                return plain;
            Refuse(
                column,
                $"{Shown(column)} has a decimal comma, and other numbers in the column have a decimal point; use one"
            );
            return [];
        }

        if (format.IsDecimal(marks & ~DecimalMarks.InDoubt, position) is not { } isDecimal)
        {
            Refuse(
                column,
                $"{Shown(column)} is ambiguous: the file does not show whether the mark is decimal or separates "
                    + $"thousands; write {plain[..^4]}{plain[^3..]} or {plain}0"
            );
            return [];
        }

        if (isDecimal)
            return plain;
        plain[^3..].CopyTo(plain[^4..]);
        return plain[..^1];
    }
}
