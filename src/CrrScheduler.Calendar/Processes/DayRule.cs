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
    /// <summary>The step that it is counted from, if any.</summary>
    public virtual string? CountedFrom => null;

    /// <summary>Null where there is no such day.</summary>
    public abstract LocalDate? For(ProcessDates dates);

    /// <summary>Why <see cref="For"/> found nothing, or null where that is another step's fault.</summary>
    public virtual string? Lack(ProcessDates dates) => null;
}

internal sealed record FixedDay(LocalDate Date) : DayRule
{
    public override LocalDate? For(ProcessDates dates) => Date;
}

/// <summary>The nth business day of a month, counted from 1, or back from -1 for the last.</summary>
internal sealed record BusinessDay(MonthRule Month, int Number) : DayRule
{
    public override LocalDate? For(ProcessDates dates) =>
        dates.BusinessDays.In(Month.For(dates.Process)) is var days && Math.Abs(Number) <= days.Count
            ? days[Number > 0 ? Number - 1 : days.Count + Number]
            : null;

    public override string Lack(ProcessDates dates)
    {
        var month = Month.For(dates.Process);
        return $"{month:MMMM uuuu} has no BD{Math.Abs(Number)}, only {dates.BusinessDays.In(month).Count} business days";
    }
}

/// <summary>A day of a month or, if that is no business day, the next one.</summary>
internal sealed record DayOrNextBusinessDay(MonthRule Month, int Day) : DayRule
{
    public override LocalDate? For(ProcessDates dates) =>
        Month.For(dates.Process) is var month && Day <= month.ToDateInterval().Length
            ? dates.BusinessDays.Nearest(month.OnDayOfMonth(Day), direction: 1)
            : null;

    public override string Lack(ProcessDates dates) =>
        $"{Month.For(dates.Process):MMMM uuuu} has no day {Day}, or no business day follows it";
}

/// <summary>The second Tuesday of a month, say. A holiday moves it to the next business day.</summary>
/// <param name="Number">From 1 to 4, or 5 for the last.</param>
internal sealed record NthWeekday(MonthRule Month, int Number, IsoDayOfWeek Weekday) : DayRule
{
    public override LocalDate? For(ProcessDates dates)
    {
        var month = Month.For(dates.Process);
        return dates.BusinessDays.PastHoliday(
            LocalDate.FromYearMonthWeekAndDay(month.Year, month.Month, Number, Weekday)
        );
    }

    public override string Lack(ProcessDates dates) => $"no business day follows that {Weekday}";
}

/// <summary>The day on which another step of the process starts or ends.</summary>
internal sealed record DayOfStep(string Step, bool AtEnd) : DayRule
{
    public override string CountedFrom => Step;

    public override LocalDate? For(ProcessDates dates) =>
        dates.TimeOf(Step) is var (start, end) ? dates.DateOf(AtEnd ? end : start) : null;
}

/// <summary>A day that is found from another.</summary>
internal abstract record DayFrom(DayRule From) : DayRule
{
    public override string? CountedFrom => From.CountedFrom;

    public override LocalDate? For(ProcessDates dates) =>
        From.For(dates) is { } day ? Of(day, dates.BusinessDays) : null;

    public override string? Lack(ProcessDates dates) =>
        From.For(dates) is { } day ? $"no business day comes within a month of {day:uuuu-MM-dd}" : From.Lack(dates);

    protected abstract LocalDate? Of(LocalDate day, WorkingDays businessDays);
}

/// <summary>So many business days later or, below 0, earlier.</summary>
internal sealed record BusinessDaysFrom(DayRule From, int Count) : DayFrom(From)
{
    protected override LocalDate? Of(LocalDate day, WorkingDays businessDays)
    {
        var direction = Math.Sign(Count);
        LocalDate? reached = day;
        for (var counted = 0; counted != Count && reached is { } last; counted += direction)
            reached = businessDays.Nearest(last.PlusDays(direction), direction);
        return reached;
    }
}

/// <summary>So many days later or earlier, and further that way if that is no business day, so the gap is never shorter.</summary>
internal sealed record DaysFrom(DayRule From, int Count) : DayFrom(From)
{
    protected override LocalDate? Of(LocalDate day, WorkingDays businessDays) =>
        Count == 0 ? day : businessDays.Nearest(day.PlusDays(Count), Math.Sign(Count));
}

/// <summary>The first such weekday on or after another day. A holiday moves it to the next business day.</summary>
internal sealed record WeekdayFrom(DayRule From, IsoDayOfWeek Weekday) : DayFrom(From)
{
    protected override LocalDate? Of(LocalDate day, WorkingDays businessDays) =>
        businessDays.PastHoliday(day.With(DateAdjusters.NextOrSame(Weekday)));
}
