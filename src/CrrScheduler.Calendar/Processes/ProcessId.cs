using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace CrrScheduler.Calendar.Processes;

public enum ProcessKind
{
    Monthly,
    Annual,
}

/// <summary>The annual process for a year (<c>2027</c>) or the monthly process for a month (<c>2027-03</c>).</summary>
public readonly partial record struct ProcessId(int Year, int? Month)
{
    public bool IsAnnual => Month is null;

    public ProcessKind Kind => IsAnnual ? ProcessKind.Annual : ProcessKind.Monthly;

    /// <summary>The days for which the process issues CRRs.</summary>
    public Term Term =>
        Month is { } month
            ? new Term(new LocalDate(Year, month, 1), new LocalDate(Year, month, 1).With(DateAdjusters.EndOfMonth))
            : Term.OfYear(Year);

    /// <summary>"March 2027" or "Annual 2027".</summary>
    public string Title => IsAnnual ? $"Annual {Year}" : Term.Start.ToString("MMMM uuuu", CultureInfo.InvariantCulture);

    /// <summary>The process of the same kind that follows this one.</summary>
    public ProcessId Next =>
        Month switch
        {
            null => Annual(Year + 1),
            12 => Monthly(Year + 1, 1),
            _ => this with { Month = Month + 1 },
        };

    public static ProcessId Annual(int year) => new(year, null);

    public static ProcessId Monthly(int year, int month) => new(year, month);

    public static ProcessId Parse(string name) =>
        TryParse(name, out var id)
            ? id
            : throw new FormatException($"'{name}' is not a year (2027) or a month (2027-03).");

    public static bool TryParse(string? name, out ProcessId id)
    {
        var match = Name().Match(name ?? "");
        id = match.Success ? new(Digits(1), match.Groups[2].Success ? Digits(2) : null) : default;
        return match.Success;

        int Digits(int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
    }

    public override string ToString() => IsAnnual ? $"{Year}" : $"{Year}-{Month:00}";

    [GeneratedRegex("^([12][0-9]{3})(?:-(0[1-9]|1[0-2]))?$")]
    private static partial Regex Name();
}
