using CrrScheduler.Calendar.Processes;
using static CrrScheduler.Files.Calendars.Phrases;

namespace CrrScheduler.Files.Calendars;

/// <summary>The calendar file's words for when a step is and what it needs, in one kind of process.</summary>
/// <param name="allowsDates">Only an exception, which is for one process, may name a date.</param>
internal sealed class StepPhrases(ListedSteps listed, ProcessKind kind, bool allowsDates)
{
    private const string MonthOffset = @"m( ?[-+] ?\d\d?)?";
    private const string YearOffset = @"y( ?[-+] ?\d)?";
    private const string BusinessDayWord = "(?:bd|business day)";
    private const string Count = $@"(\d{{1,3}}) ?(?:({BusinessDayWord})|day)s?";
    private const string InMonth =
        $@"(?:bd|day) ?[1-9]\d?|(?:{Ordinal}|[1-9]\d?(?:st|nd|rd|th))(?:[ -]last)? (?:business day|[a-z]+)";

    private string Example => kind == ProcessKind.Monthly ? "M-1" : "July Y-1";

    /// <summary><c>close of tier-1-window</c>; null for any other phrase.</summary>
    public AtCloseOf? Close(string text) =>
        Is(text, "close of (.+)", out var parts) ? new AtCloseOf(Window(parts[0])) : null;

    /// <summary><c>M-1 BD8</c>, <c>M-2 BD1 to day 20</c>, <c>M-1 second Tuesday to Thursday</c>, <c>3 BD after fnm</c>.</summary>
    public (DayRule First, DayRule Last) Days(string text)
    {
        Is(text, "(.*?)(?: to (.+))?", out var ends);
        MonthRule? month = null;
        var first = Day(ends[0], ref month);
        if (ends[1].Length == 0)
            return (first, first);
        if (Is(ends[1], $"{Count} later", out var parts))
            return (first, From(first, parts, 1));
        return (
            first,
            Is(ends[1], "[a-z]+", out _) ? new WeekdayFrom(first, Weekday(ends[1])) : Day(ends[1], ref month)
        );
    }

    /// <summary>
    /// <c>fnm</c>, <c>load-migration of M-1</c>, <c>auction-results of Y</c>, <c>credit-margins 30 days before</c>.
    /// </summary>
    public NeedRule Need(string text)
    {
        if (!Is(text, @"(\S+)(?: of (.+?))?(?: (\d{1,3}) days? before)?", out var parts))
            throw new FormatException(
                "expected one step, such as fnm-v2 or load-migration of M-1; put several in [brackets]"
            );

        var of =
            parts[1].Length == 0 ? null
            : Is(parts[1], YearOffset, out var year) ? ProcessRule.AnnualOf(Number(year[0]))
            : new ProcessRule(ProcessKind.Monthly, Month(parts[1]));
        var isOwn = of == (kind == ProcessKind.Annual ? ProcessRule.AnnualOf(0) : new ProcessRule(kind, default));
        return new NeedRule(listed.Named(parts[0], of?.Kind ?? kind).Name, isOwn ? null : of, Number(parts[2]));
    }

    private static DayRule From(DayRule day, string[] count, int direction) =>
        count[1].Length > 0
            ? new BusinessDaysFrom(day, direction * Number(count[0]))
            : new DaysFrom(day, direction * Number(count[0]));

    private DayRule Day(string text, ref MonthRule? month)
    {
        if (Is(text, @"\d{4}-.*", out _))
            return allowsDates
                ? new FixedDay(Date(text))
                : throw new FormatException("a date belongs under 'exceptions'");
        if (Is(text, $"{Count} (after|before) (.+)", out var parts))
            return From(Anchor(parts[3], isAfter: parts[2] == "after"), parts, parts[2] == "after" ? 1 : -1);

        var (day, named) =
            Is(text, $"({InMonth})(?: (?:of|in) (.+))?", out parts) ? (parts[0], parts[1])
            : Is(text, $"(.+?),? ({InMonth})", out parts) ? (parts[1], parts[0])
            : throw Unreadable();
        month = named.Length > 0 ? Month(named) : month;
        return DayIn(month ?? throw Unreadable(), day);
    }

    private DayRule DayIn(MonthRule month, string day) =>
        Is(day, $@"bd ?(\d+)|(\d+)(?:st|nd|rd|th) {BusinessDayWord}", out var parts)
            ? new BusinessDay(month, Number(parts[0] + parts[1]))
        : Is(day, @"day ?(\d+)", out parts) ? new DayOrNextBusinessDay(month, Number(parts[0]))
        : Is(day, $"(?:(?!last)({Ordinal})[ -])?last {BusinessDayWord}", out parts)
            ? new BusinessDay(month, parts[0].Length == 0 ? -1 : -Nth(parts[0]))
        : Is(day, $"({Ordinal}) {BusinessDayWord}", out parts) ? new BusinessDay(month, Nth(parts[0]))
        : Is(day, $"({Ordinal}) ([a-z]+)", out parts) ? new NthWeekday(month, Nth(parts[0]), Weekday(parts[1]))
        : throw Unreadable();

    /// <summary>Unless it says which, days after a window count from its close, and days before it from its opening.</summary>
    private DayOfStep Anchor(string text, bool isAfter) =>
        Is(text, @"(\S+) opens|opening of (\S+)", out var parts) ? new(Window(parts[0] + parts[1]), AtEnd: false)
        : Is(text, @"(\S+) closes|close of (\S+)", out parts) ? new(Window(parts[0] + parts[1]), AtEnd: true)
        : new(listed.Named(text, kind).Name, AtEnd: isAfter);

    private string Window(string name) =>
        listed.Named(name, kind) is { IsWindow: true } window
            ? window.Name
            : throw new FormatException($"{name} is not a window");

    private MonthRule Month(string text) =>
        kind == ProcessKind.Monthly && Is(text, MonthOffset, out var parts) ? new MonthRule(null, Number(parts[0]))
        : Is(text, $"([a-z]+) {YearOffset}", out parts) ? new MonthRule(Phrases.Month(parts[0]), Number(parts[1]))
        : throw new FormatException($"expected a month such as {Example}");

    private FormatException Unreadable() =>
        new(
            $"expected days such as {Example} BD8, {Example} BD1 to day 20, {Example} second Tuesday, {Example} last BD, "
                + "3 BD after a step, or close of a window"
        );
}
