using CrrScheduler.Calendar;

namespace CrrScheduler.Files.Load;

/// <summary>Which hour of a day each of a file's rows means. Files differ only on the days when the clock changes.</summary>
internal static class HourNumbering
{
    private const int Extra = 25;

    /// <summary>
    /// The number that the file gives each of the day's hours, in time order: the numbering that its rows fit best.
    /// </summary>
    /// <param name="given">The numbers on the day's rows, in the file's order.</param>
    public static int[] Of(IReadOnlyList<MarketHour> day, IReadOnlyList<int> given)
    {
        int[] byClockAtStart = [.. day.Select(hour => hour.HourEnding)];
        if (day.Count == 24)
            return byClockAtStart;

        // 1, 2, 4 in spring and 1, 2, 2 in autumn by the clock at each hour's start; 1, 3, 4 and 1, 1, 2 by that at its end.
        int[] byClockAtEnd = [.. byClockAtStart.Skip(1).Select(next => next - 1), 24];
        int[] straightThrough = [.. Enumerable.Range(1, day.Count)];
        int[][] numberings =
        [
            byClockAtStart,
            byClockAtEnd,
            HasExtraInPlace(day, given) ? WithExtra(day) : straightThrough,
        ];
        return numberings.MinBy(numbering => Misfits(numbering, given))!;
    }

    /// <summary>
    /// Hours 1 to 25 may run straight through, or have 25 as the repeated hour, sorted to the end. Where the day has one time of
    /// use, both give the same metrics; where it has two, the choice could move load between them.
    /// </summary>
    public static bool IsAmbiguous(IReadOnlyList<MarketHour> day, IReadOnlyList<int> given) =>
        day.Count == Extra
        && given.Contains(Extra)
        && !HasExtraInPlace(day, given)
        && WithExtra(day).Where((number, index) => day[number - 1].Tou != day[index].Tou).Any();

    /// <summary>Whether one of the numberings of a short day leaves this number out.</summary>
    public static bool MayBeSkipped(IReadOnlyList<MarketHour> day, int number) =>
        number is > 0 and <= 24
        && (day.All(hour => hour.HourEnding != number) || day.All(hour => hour.HourEnding != number + 1));

    private static int[] WithExtra(IReadOnlyList<MarketHour> day) =>
        [
            .. day.Select(
                (hour, index) => index > 0 && hour.HourEnding == day[index - 1].HourEnding ? Extra : hour.HourEnding
            ),
        ];

    // The row for 25 stands next to that of the hour that it repeats.
    private static bool HasExtraInPlace(IReadOnlyList<MarketHour> day, IReadOnlyList<int> given) =>
        Array.IndexOf(WithExtra(day), Extra) is > 0 and var index
        && day[index].HourEnding is var repeated
        && given.Zip(given.Skip(1)).Any(pair => pair == (repeated, Extra) || pair == (Extra, repeated));

    private static int Misfits(int[] numbering, IReadOnlyList<int> given) =>
        numbering
            .Union(given)
            .Sum(number => Math.Abs(numbering.Count(other => other == number) - given.Count(other => other == number)));
}
