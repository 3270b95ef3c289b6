using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Files.Tables;

/// <summary>Rows to write. CellReader keep their types, so that each format can tell a number from a user's text.</summary>
public sealed record Table(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    private static readonly ConcurrentDictionary<Enum, string> Words = new() { [LocationType.SubLap] = "sublap" };

    /// <param name="columns">The header, with commas between the names.</param>
    public static Table Of<T>(string columns, IEnumerable<T> items, Func<T, object?[]> cells) =>
        new(columns.Split(','), items.Select(cells));

    /// <summary>How a cell is spelled in every file and on the terminal.</summary>
    public static string Text(object? cell) =>
        cell switch
        {
            null => "",
            bool yes => yes ? "yes" : "no",
            LocalDate day => LocalDatePattern.Iso.Format(day),
            OffsetDateTime time => OffsetDateTimePattern.Rfc3339.Format(time),
            Enum name => Words.GetOrAdd(name, value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString())),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };

    internal static bool IsNumber(object? cell) =>
        cell is Mw or decimal or int or long || (cell is double number && double.IsFinite(number));
}
