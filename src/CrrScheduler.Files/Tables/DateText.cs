using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace CrrScheduler.Files.Tables;

/// <summary>The ways to write a day. Only <c>01/02/2024</c> and its like can mean two.</summary>
internal static partial class DateText
{
    private const int LastMinute = NodaConstants.SecondsPerDay - 60;

    private static readonly LocalDate ExcelDayZero = new(1899, 12, 30);

    private static readonly string[] ClearFormats =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "d.M.yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "dddd, MMMM d, yyyy",
    ];

    private static readonly string[] MonthFirstFormats = ["M/d/yyyy", "M-d-yyyy", "M/d/yy"];
    private static readonly string[] DayFirstFormats = ["d/M/yyyy", "d-M-yyyy", "d/M/yy"];

    /// <summary>The day that the cell names in each order, or null where it names none.</summary>
    public static (LocalDate? MonthFirst, LocalDate? DayFirst) Read(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < 5 or > 50)
            return default;
        var day = cell.Contains(':') ? EdgeOfDay().Replace(cell.ToString(), "") : cell;
        return (Parse(day, ClearFormats) ?? Serial(day)) is { } clear
            ? (clear, clear)
            : (Parse(day, MonthFirstFormats), Parse(day, DayFirstFormats));
    }

    private static LocalDate? Parse(ReadOnlySpan<char> text, string[] formats) =>
        DateOnly.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
        && day.Year is >= 1900 and < 3000
            ? LocalDate.FromDateOnly(day)
            : null;

    /// <summary>A date whose cell lost its format. The range, 1954 to 2119, keeps years and hours from passing for one.</summary>
    private static LocalDate? Serial(ReadOnlySpan<char> text) =>
        decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var days)
        && days is >= 20_000 and <= 80_000
        && Math.Round(days % 1 * NodaConstants.SecondsPerDay) is 0 or (>= LastMinute and < NodaConstants.SecondsPerDay)
            ? ExcelDayZero.PlusDays((int)days)
            : null;

    // Any other time, or an offset, could put the moment on another market day.
    [GeneratedRegex(@"[T ]+(0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM|23:59(:59)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex EdgeOfDay();
}
