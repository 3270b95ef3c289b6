using System.Globalization;
using System.Text.RegularExpressions;

namespace CrrScheduler.Calendar;

public enum PeriodKind
{
    Month,
    Season,
}

/// <summary>A month or season for which CRRs are cleared, named <c>2027_M03</c> or <c>2027_S01</c>.</summary>
public readonly partial record struct MarketPeriod(int Year, PeriodKind Kind, int Number)
{
    public static MarketPeriod Month(int year, int month) => new(year, PeriodKind.Month, month);

    public static MarketPeriod Season(int year, int season) => new(year, PeriodKind.Season, season);

    public static MarketPeriod Parse(string name) =>
        TryParse(name, out var period)
            ? period
            : throw new FormatException($"'{name}' is not a period such as 2027_M03.");

    public static bool TryParse(string? name, out MarketPeriod period)
    {
        var match = Name().Match(name ?? "");
        period = match.Success
            ? new(Digits(1), match.Groups[2].Value is "M" or "m" ? PeriodKind.Month : PeriodKind.Season, Digits(3))
            : default;
        return match.Success;

        int Digits(int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
    }

    public override string ToString() => $"{Year}_{(Kind == PeriodKind.Month ? 'M' : 'S')}{Number:00}";

    [GeneratedRegex("^([0-9]{4})_([MSms])(0[1-9]|1[0-2])$")]
    private static partial Regex Name();
}
