using System.Globalization;
using System.Text.RegularExpressions;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Cases;

/// <summary>
/// The columns <c>months</c> and <c>tou</c> of a base model's tables, and the rows that have them. Such a row replaces the plain one
/// there, and a row with both replaces one with either.
/// </summary>
internal sealed class VariedRows
{
    private static readonly Column Months = new("months", "month")
    {
        IsRequired = false,
        TellingWords = ["month", "season"],
    };
    private static readonly Column Tou = Columns.Tou.AsOptional();

    public static Column[] Both { get; } = [Months, Tou];

    public List<VariedRating> Ratings { get; } = [];

    public List<VariedLimit> Limits { get; } = [];

    public List<VariedAggregate> Aggregates { get; } = [];

    public ModelVariations Variations =>
        new ModelVariations(Ratings, Limits, Aggregates) is { Count: > 0 } some ? some : ModelVariations.None;

    /// <summary>Each month, in the times of use that every calendar has and any others that the rows name.</summary>
    public static IEnumerable<(int Month, string Tou)> SlotsFor(IEnumerable<Applicability> rows)
    {
        var tous = TimesOfUse
            .Usual.Select(TimeOfUseNames.Name)
            .Union(rows.Select(when => when.Tou).OfType<string>())
            .ToList();
        return Enumerable.Range(1, 12).SelectMany(_ => tous, (month, tou) => (month, tou));
    }

    /// <summary>"June, on-peak".</summary>
    public static string InWords((int Month, string? Tou) slot) =>
        DateTimeFormatInfo.InvariantInfo.GetMonthName(slot.Month) + (slot.Tou is null ? "" : $", {slot.Tou}-peak");

    public static Applicability WhenOf(Row row) =>
        Applicability.Of(IsAny(row, Months) ? [] : MonthsOf(row), IsAny(row, Tou) ? null : row.Tou(Tou).Name());

    /// <summary>Refuses two rows for one thing that both apply somewhere, where neither outranks the other and no third decides.</summary>
    public static void RefuseClashes(TableReader table, IEnumerable<(string What, Applicability When, int Line)> rows)
    {
        foreach (var same in rows.Where(row => row.When != default).GroupBy(row => row.What))
        {
            var clashes =
                from slot in SlotsFor(same.Select(row => row.When))
                let closest = same.Where(row => row.When.Includes(slot.Month, slot.Tou))
                    .GroupBy(row => row.When.Rank == 3)
                    .MaxBy(rank => rank.Key)
                    ?.ToList()
                where closest is { Count: > 1 }
                select (Slot: slot, First: closest[0].Line, Second: closest[1].Line);
            foreach (var (slot, first, second) in clashes.Take(1))
                table.Refuse(
                    second,
                    $"this row and {table.LineName(first)} both give {same.Key} for {InWords(slot)}; narrow one, or add a row with those months and that tou"
                );
        }
    }

    /// <summary>A table's plain rows and then the others. Without any of those, it has neither column.</summary>
    public static Table TableOf(
        string columns,
        IEnumerable<object?[]> plain,
        IEnumerable<(Applicability When, object?[] Cells)> varied
    ) =>
        varied.OrderBy(row => row.When.Months).ThenSortedBy(row => row.When.Tou ?? "").ToList() is [_, ..] rows
            ? new(
                [.. columns.Split(','), Months.Name, Tou.Name],
                [
                    .. plain.Select(object?[] (cells) => [.. cells, null, null]),
                    .. rows.Select(object?[] (row) => [.. row.Cells, row.When.MonthList, row.When.Tou]),
                ]
            )
            : new(columns.Split(','), plain);

    private static bool IsAny(Row row, Column column) =>
        row.Raw(column).ToLowerInvariant() is "" or "all" or "any" or "both";

    /// <summary>Such as <c>6-9</c>, <c>Jun to Sep</c>, <c>11-2</c> or <c>1, 2, 12</c>.</summary>
    private static List<int> MonthsOf(Row row)
    {
        var text = Regex.Replace(row.Raw(Months), @"\s*[-\u2013\u2212]\s*|\s+to\s+", "-", RegexOptions.IgnoreCase);
        List<int> months = [];
        foreach (var part in Regex.Split(text, @"[\s,;]+").Where(part => part.Length > 0).DefaultIfEmpty(""))
        {
            // A number beside a name, as in 9-Jun, is what a spreadsheet makes of 6-9.
            var ends = part.Split('-');
            if (
                ends.Length > 2
                || ends.DistinctBy(end => end.All(char.IsAsciiDigit)).Count() > 1
                || ends.Any(end => MonthOf(end) == 0)
            )
                return row.Expected<List<int>>(
                    Months,
                    "months such as 6-9, or Jun-Sep where a spreadsheet would take that for a date",
                    []
                );
            var first = MonthOf(ends[0]);
            months.AddRange(
                Enumerable
                    .Range(first - 1, ((MonthOf(ends[^1]) - first + 12) % 12) + 1)
                    .Select(month => (month % 12) + 1)
            );
        }
        return months;
    }

    /// <returns>0 for what is no month.</returns>
    private static int MonthOf(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? (number <= 12 ? number : 0)
            : 1
                + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name =>
                    text.Length >= 3 && name.StartsWith(text, StringComparison.OrdinalIgnoreCase)
                );
}
