using System.Globalization;
using System.Text.RegularExpressions;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Days;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Files.Calendars;

/// <summary>
/// The calendar file's words for days, hours and holidays. Each reader throws a FormatException that says what it takes.
/// </summary>
internal static class Phrases
{
    /// <summary>A pattern for the words that <see cref="Nth"/> reads.</summary>
    public const string Ordinal = "first|second|third|fourth|last|1st|2nd|3rd|4th";

    private const string EasterDays = "easter|easter sunday|easter monday|good friday";

    /// <summary>Matches the whole text, whatever its case, spacing and kind of dash.</summary>
    public static bool Is(string text, string pattern, out string[] parts)
    {
        var words = text.Replace('\u2212', '-')
            .Replace('\u2013', '-')
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var match = Regex.Match(
            string.Join(' ', words).ToLowerInvariant(),
            $"^(?:{pattern})$",
            RegexOptions.ECMAScript
        );
        parts = [.. match.Groups.Values.Skip(1).Select(group => group.Value)];
        return match.Success;
    }

    public static int Number(string digits) =>
        digits.Length == 0
            ? 0
            : int.Parse(digits.Replace(" ", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);

    /// <summary>From 1 for <c>first</c> to 5 for <c>last</c>, which is how NodaTime counts a month's weekdays.</summary>
    public static int Nth(string ordinal) => (Array.IndexOf(Ordinal.Split('|'), ordinal) % 5) + 1;

    public static bool YesOrNo(string text) =>
        Is(text, "true|yes", out _)
        || (Is(text, "false|no", out _) ? false : throw new FormatException("expected true or false"));

    /// <summary><c>25%</c>, <c>1/3</c> or <c>0.25</c>, as a part and a whole.</summary>
    public static (decimal Part, decimal Whole) Fraction(string text)
    {
        if (!Is(text, @"(\d{1,9}(?:\.\d{1,12})?|\.\d{1,12}) ?(?:(%)|/ ?([1-9]\d{0,5}))?", out var parts))
            throw new FormatException("expected a number such as 25%, 1/3 or 0.25");
        var number = decimal.Parse(parts[0], CultureInfo.InvariantCulture);
        return parts[1] == "%" ? (number / 100, 1) : (number, Math.Max(Number(parts[2]), 1));
    }

    /// <summary>A share of a whole, above 0.</summary>
    public static decimal Share(string text) =>
        Fraction(text) is var (part, whole) && part > 0 && part <= whole
            ? part / whole
            : throw new FormatException("expected a share above 0 and up to 100%, such as 25% or 1/3");

    public static DateTimeZone Zone(string text)
    {
        var zone = DateTimeZoneProviders.Tzdb.GetZoneOrNull(text)
            ?? throw new FormatException("expected the name of an IANA time zone, such as Europe/Paris");
        var offsets = zone.GetZoneIntervals(Instant.FromUtc(2020, 1, 1, 0, 0), Instant.FromUtc(2050, 1, 1, 0, 0))
            .Select(interval => interval.WallOffset.Seconds)
            .ToList();
        return offsets.TrueForAll(offset => (offset - offsets[0]) % NodaConstants.SecondsPerHour == 0)
            ? zone
            : throw new FormatException("its clock changes by part of an hour, so its days are not whole market hours");
    }

    public static LocalTime Time(string text) =>
        Is(text, @"([01]?\d|2[0-3]):([0-5]\d)", out var parts)
            ? new LocalTime(Number(parts[0]), Number(parts[1]))
            : throw new FormatException("expected a time from 00:00 to 23:59");

    public static LocalDate Date(string text) =>
        LocalDatePattern.Iso.Parse(text) is { Success: true, Value: { Year: >= 1900 and < 3000 } date }
            ? date
            : throw new FormatException("expected a real date such as 2027-04-09");

    public static int Month(string text) => 1 + Named(text, DateTimeFormatInfo.InvariantInfo.MonthNames, "month");

    public static IsoDayOfWeek Weekday(string text) =>
        (IsoDayOfWeek)(1 + Named(text, Enum.GetNames<IsoDayOfWeek>()[1..], "day of the week"));

    /// <summary><c>Saturday</c>, or <c>Sunday to Thursday</c>.</summary>
    public static IEnumerable<IsoDayOfWeek> Weekdays(string text)
    {
        var (first, last) = Range(text, day => (int)Weekday(day));
        return Enumerable.Range(first - 1, ((last - first + 7) % 7) + 1).Select(day => (IsoDayOfWeek)((day % 7) + 1));
    }

    /// <summary><c>HE18</c>, or <c>HE7 to HE22</c>.</summary>
    public static IEnumerable<int> Hours(string text)
    {
        var (first, last) = Range(text, hour =>
            Is(hour, @"he ?(0?[1-9]|1\d|2[0-4])", out var parts)
                ? Number(parts[0])
                : throw new FormatException("expected hours ending, from HE1 to HE24, such as HE7 to HE22")
        );
        return first <= last
            ? Enumerable.Range(first, last - first + 1)
            : throw new FormatException("it ends before it starts; list hours over midnight as two ranges");
    }

    /// <summary><c>January to March</c>.</summary>
    public static Season Season(string text) =>
        Range(text, Month) is var (first, last) && first <= last
            ? new Season(first, last)
            : throw new FormatException("a season must lie within one calendar year");

    /// <summary>The days from <paramref name="fallsOn"/> to <c>Monday after</c> or <c>Friday before</c>.</summary>
    public static int Observed(string text, IsoDayOfWeek fallsOn) =>
        !Is(text, @"(\w+) (after|before)", out var parts)
            ? throw new FormatException("expected a day such as Monday after")
        : parts[1] == "after" ? (Weekday(parts[0]) - fallsOn + 7) % 7
        : -((fallsOn - Weekday(parts[0]) + 7) % 7);

    /// <summary><c>2027-04-09</c>, or a yearly date that may end in <c>from 2021</c> and <c>until 2030</c>.</summary>
    public static Holiday Holiday(string text, string name)
    {
        if (Is(text, @"\d+[-/.].*", out _))
            return new OneOffHoliday(name, Date(text));

        Is(text, @"(.*?)(?: from ((?:19|2\d)\d\d))?(?: until ((?:19|2\d)\d\d))?", out var parts);
        var from = Year(parts[1]);
        var until = Year(parts[2]);
        return from > until
            ? throw new FormatException("it ends before it starts")
            : new YearlyHoliday(name, Yearly(parts[0]), from, until)
            {
                FollowsEaster = Is(parts[0], $"(?:.* )?(?:{EasterDays})", out _),
            };

        static int? Year(string digits) => digits.Length == 0 ? null : Number(digits);
    }

    private static Func<int, LocalDate> Yearly(string text)
    {
        if (Is(text, @"(?:(\d\d?) days?|day) (after|before) (?!day |\d+ days? )(.+)", out var parts))
        {
            var days = (parts[0].Length == 0 ? 1 : Number(parts[0])) * (parts[1] == "after" ? 1 : -1);
            var other = Yearly(parts[2]);
            return year => other(year).PlusDays(days);
        }

        if (Is(text, EasterDays, out _))
        {
            var days = text switch
            {
                "good friday" => -2,
                "easter monday" => 1,
                _ => 0,
            };
            return year => Easter.In(year).PlusDays(days);
        }

        if (Is(text, $@"({Ordinal}) (\w+) (?:of|in) (\w+)", out parts))
        {
            var nth = Nth(parts[0]);
            var weekday = Weekday(parts[1]);
            var month = Month(parts[2]);
            return year => LocalDate.FromYearMonthWeekAndDay(year, month, nth, weekday);
        }

        if (Is(text, @"([a-z]+) (\d\d?)|(\d\d?) ([a-z]+)", out parts))
        {
            const int CommonYear = 2001;
            var month = Month(parts[0] + parts[3]);
            var day = Number(parts[1] + parts[2]);
            return day >= 1 && day <= CalendarSystem.Iso.GetDaysInMonth(CommonYear, month)
                ? year => new LocalDate(year, month, day)
                : throw new FormatException("not every year has that day");
        }

        throw new FormatException(
            "expected a holiday such as July 4, last Monday of May, 2 days before Easter, or 2027-04-09"
        );
    }

    private static (int First, int Last) Range(string text, Func<string, int> read) =>
        Is(text, "(.+?)(?: to | ?- ?)(.+)", out var parts)
            ? (read(parts[0]), read(parts[1]))
            : (read(text), read(text));

    private static int Named(string text, string[] names, string what) =>
        Array.FindIndex(names, name => text.Length >= 3 && name.StartsWith(text, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var index
            ? index
            : throw new FormatException($"'{text}' is not a {what}");
}
