using System.Globalization;
using CrrScheduler.Calendar.Days;
using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>A month as seen from a process.</summary>
/// <param name="Named">
/// The month of the year, as in <c>July Y-1</c>; null for one counted from the process's, as in <c>M-2</c>.
/// </param>
/// <param name="Offset">Years for a named month, else months.</param>
internal readonly record struct MonthRule(int? Named, int Offset)
{
    public YearMonth For(ProcessId process) =>
        Named is { } month
            ? new YearMonth(process.Year + Offset, month)
            : new YearMonth(process.Year, process.Month ?? 1).PlusMonths(Offset);

    public override string ToString() =>
        $"{(Named is { } month ? $"{DateTimeFormatInfo.InvariantInfo.GetMonthName(month)} Y" : "M")}{Offset:+0;-0;''}";
}

/// <summary>A day as seen from a process.</summary>
internal abstract record DayRule
{
    /// <summary>Null where the month has no such day.</summary>
    public abstract LocalDate? For(ProcessId process, WorkingDays businessDays);

    /// <summary>Why <see cref="For"/> found nothing, or null where it finds a day.</summary>
    public virtual string? Lack(ProcessId process, WorkingDays businessDays) => null;
}

internal sealed record FixedDay(LocalDate Date) : DayRule
{
    public override LocalDate? For(ProcessId process, WorkingDays businessDays) => Date;
}

/// <summary>The nth business day of a month, counted from 1.</summary>
internal sealed record BusinessDay(MonthRule Month, int Number) : DayRule
{
    public override LocalDate? For(ProcessId process, WorkingDays businessDays) =>
        businessDays.In(Month.For(process)) is var days && Number <= days.Count ? days[Number - 1] : null;

    public override string? Lack(ProcessId process, WorkingDays businessDays) =>
        Month.For(process) is var month && For(process, businessDays) is null
            ? $"{month:MMMM uuuu} has no BD{Number}, only {businessDays.In(month).Count} business days"
            : null;
}

/// <summary>A day of a month or, if that is no business day, the next one.</summary>
internal sealed record DayOrNextBusinessDay(MonthRule Month, int Day) : DayRule
{
    public override LocalDate? For(ProcessId process, WorkingDays businessDays)
    {
        var month = Month.For(process);
        if (Day > month.ToDateInterval().Length)
            return null;

        var first = month.OnDayOfMonth(Day);
        foreach (var day in new DateInterval(first, first.PlusMonths(1)))
        {
            if (businessDays.Includes(day))
                return day;
        }

        return null;
    }

    public override string? Lack(ProcessId process, WorkingDays businessDays) =>
        For(process, businessDays) is null
            ? $"{Month.For(process):MMMM uuuu} has no day {Day}, or no business day follows it"
            : null;
}
