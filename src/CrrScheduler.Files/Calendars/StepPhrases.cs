using CrrScheduler.Calendar.Processes;
using static CrrScheduler.Files.Calendars.Phrases;

namespace CrrScheduler.Files.Calendars;

/// <summary>The calendar file's words for when a step is and what it needs, in one kind of process.</summary>
/// <param name="allowsDates">Only an exception, which is for one process, may name a date.</param>
internal sealed class StepPhrases(ProcessKind kind, bool allowsDates)
{
    private const string MonthOffset = @"m( ?[-+] ?\d\d?)?";
    private const string YearOffset = @"y( ?[-+] ?\d)?";

    private string Example => kind == ProcessKind.Monthly ? "M-1" : "July Y-1";

    public static StepDefinition Step(string name, ProcessKind kind) =>
        Steps.Find(kind, name.ToLowerInvariant())
        ?? throw new FormatException(
            $"'{name}' is not a step of the {Word(kind)} process, which has: "
                + string.Join(", ", Steps.Of(kind).Select(step => step.Name))
        );

    public static string Word(ProcessKind kind) => kind == ProcessKind.Monthly ? "monthly" : "annual";

    /// <summary><c>close of tier-1-window</c>; null for any other phrase.</summary>
    public AtCloseOf? Close(string text) =>
        !Is(text, "close of (.+)", out var parts) ? null
        : Step(parts[0], kind) is { IsWindow: true } window ? new AtCloseOf(window.Name)
        : throw new FormatException($"{parts[0]} is not a window");

    /// <summary><c>M-1 BD8</c>, <c>M-2 BD1 to day 20</c>, <c>July Y-1 BD15 to August Y-1 BD2</c>.</summary>
    public (DayRule First, DayRule Last) Days(string text)
    {
        Is(text, "(.*?)(?: to (.+))?", out var ends);
        MonthRule? month = null;
        var first = Day(ends[0], ref month);
        return (first, ends[1].Length == 0 ? first : Day(ends[1], ref month));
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
        return new NeedRule(Step(parts[0], of?.Kind ?? kind).Name, isOwn ? null : of, Number(parts[2]));
    }

    private DayRule Day(string text, ref MonthRule? month)
    {
        if (Is(text, @"\d{4}-.*", out _))
            return allowsDates
                ? new FixedDay(Date(text))
                : throw new FormatException("a date belongs under 'exceptions'");

        var isDay = Is(text, @"(?:(.+?),? )?(bd|day) ?([1-9]\d?)", out var parts);
        month = parts is [{ Length: > 0 } named, ..] ? Month(named) : month;
        return !isDay || month is not { } rule
                ? throw new FormatException(
                    $"expected days such as {Example} BD8, {Example} BD1 to day 20, or close of a window"
                )
            : parts[1] == "bd" ? new BusinessDay(rule, Number(parts[2]))
            : new DayOrNextBusinessDay(rule, Number(parts[2]));
    }

    private MonthRule Month(string text) =>
        kind == ProcessKind.Monthly && Is(text, MonthOffset, out var parts) ? new MonthRule(null, Number(parts[0]))
        : Is(text, $"([a-z]+) {YearOffset}", out parts) ? new MonthRule(Phrases.Month(parts[0]), Number(parts[1]))
        : throw new FormatException($"expected a month such as {Example}");
}
