using System.Text.RegularExpressions;
using NodaTime;

namespace CrrScheduler.Files.Tables;

/// <summary>A whole hour as a clock shows it, perhaps after a date: <c>01:00</c>, <c>3/15/2027 1:00 AM</c>, <c>2027-03-15T08:00Z</c>.</summary>
/// <param name="Date">The text before the time, which may be empty.</param>
/// <param name="Hour">From 0 to 24.</param>
/// <param name="Mark">What some systems put after the repeated hour of a long day: <c>*</c>, <c>X</c> or <c>DST</c>.</param>
internal readonly partial record struct TimeText(string Date, int Hour, Offset? Offset, string Mark)
{
    /// <summary>Null for anything but a whole hour.</summary>
    public static TimeText? Read(string cell)
    {
        // A workbook keeps a time without a date as part of its day 0, and 24:00 as one day.
        if (cell is "1900-01-01" or "1.00:00:00")
            return new("", 24, null, "");
        if (cell == "1899-12-31")
            return new("", 0, null, "");
        if (cell.Length > 60 || Clock().Match(cell) is not { Success: true } match)
            return null;

        var hour = int.Parse(match.Groups["hour"].ValueSpan, provider: null);
        if (match.Groups["half"].ValueSpan is [var half])
            hour = hour is 0 or > 12 ? 25 : (hour % 12) + (half is 'p' or 'P' ? 12 : 0);
        // Adding up hours in a spreadsheet leaves some a moment short.
        hour += match.Groups["short"].Success ? 1 : 0;
        var date = match.Groups["date"].Value;
        return hour > 24
            ? null
            : new(date == "1899-12-31" ? "" : date, hour, OffsetOf(match), match.Groups["mark"].Value);
    }

    private static Offset? OffsetOf(Match match)
    {
        if (match.Groups["utc"].Success)
            return NodaTime.Offset.Zero;
        if (match.Groups["sign"].ValueSpan is not [var sign])
            return null;
        var minutes = match.Groups["minutes"] is { Success: true } given
            ? int.Parse(given.ValueSpan, provider: null)
            : 0;
        var offset = NodaTime.Offset.FromHoursAndMinutes(
            int.Parse(match.Groups["hours"].ValueSpan, provider: null),
            minutes
        );
        return sign == '-' ? -offset : offset;
    }

    [GeneratedRegex(
        @"^((?<date>.*?[0-9]),?(T|\s+))?(?<hour>[0-9]{1,2}):(00(:00(\.[0-9]+)?)?|(?<short>59:59(\.[0-9]+)?))\s*((?<half>[AP])M)?"
            + @"\s*((?<utc>Z|UTC|GMT)|(?<sign>[+-])(?<hours>0[0-9]|1[0-4])(:?(?<minutes>[0-5][0-9]))?)?\s*(?<mark>\*|X|DST)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();
}
