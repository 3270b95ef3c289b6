using System.ComponentModel;
using System.Globalization;

namespace CrrScheduler.Market.Credit;

public static class Dollars
{
    /// <summary>"$1,234.50" or "-$0.25".</summary>
    public static string Format(decimal amount) => amount.ToString("$#,0.00;-$#,0.00", CultureInfo.InvariantCulture);

    /// <inheritdoc cref="Format"/>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static string Spell(decimal amount) => Format(amount);

    /// <summary>Up to the cent, once the last digits of a division are dropped: a third of $3 is not $1.01.</summary>
    internal static decimal RoundUp(decimal amount) =>
        decimal.Round(decimal.Round(amount, 9), 2, MidpointRounding.ToPositiveInfinity) + 0.00m;
}
