using System.Globalization;

namespace CrrScheduler.Clearing;

/// <summary>Megawatts, in exact thousandths. Every way to make one names its rounding.</summary>
public readonly record struct Mw(long Thousandths) : IComparable<Mw>
{
    public static Mw Zero => default;

    /// <summary>The smallest quantity that the market trades.</summary>
    public static Mw Step => new(1);

    public decimal Value => Thousandths * 0.001m;

    /// <summary>Drops what is past the third decimal, toward zero: the market's usual rounding.</summary>
    public static Mw Truncate(decimal mw) => new((long)decimal.Truncate(mw * 1000));

    public static Mw RoundUp(decimal mw) => new((long)decimal.Ceiling(mw * 1000));

    public static Mw Min(Mw a, Mw b) => a <= b ? a : b;

    public static Mw Max(Mw a, Mw b) => a >= b ? a : b;

    /// <summary>This × part / whole, truncated. It multiplies first, so that ⅔ of 300 is exactly 200.</summary>
    public Mw Share(decimal part, decimal whole = 1) => new((long)decimal.Truncate(Thousandths * part / whole));

    public Mw AtLeastZero() => Max(this, Zero);

    public double ToDouble() => Thousandths / 1000.0;

    public int CompareTo(Mw other) => Thousandths.CompareTo(other.Thousandths);

    public override string ToString() => Value.ToString("0.000", CultureInfo.InvariantCulture);

    public static Mw operator +(Mw a, Mw b) => new(checked(a.Thousandths + b.Thousandths));

    public static Mw operator -(Mw a, Mw b) => new(checked(a.Thousandths - b.Thousandths));

    public static Mw operator -(Mw a) => Zero - a;

    public static bool operator <(Mw a, Mw b) => a.Thousandths < b.Thousandths;

    public static bool operator >(Mw a, Mw b) => a.Thousandths > b.Thousandths;

    public static bool operator <=(Mw a, Mw b) => a.Thousandths <= b.Thousandths;

    public static bool operator >=(Mw a, Mw b) => a.Thousandths >= b.Thousandths;
}

public static class MwSums
{
    public static Mw Sum(this IEnumerable<Mw> quantities) => new(quantities.Sum(mw => mw.Thousandths));

    public static Mw Sum<T>(this IEnumerable<T> items, Func<T, Mw> mw) => items.Select(mw).Sum();
}
