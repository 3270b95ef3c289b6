using System.Globalization;
using System.Text.Json;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Files.Tables;

/// <summary>Rows to write. Cells keep their types, so that each format can tell a number from a user's text.</summary>
public sealed record Table(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    /// <param name="columns">The header, with commas between the names.</param>
    public static Table Of<T>(string columns, IEnumerable<T> items, Func<T, object?[]> cells) =>
        new(columns.Split(','), items.Select(cells));

    /// <summary>How a cell is spelled in every file and on the terminal.</summary>
    public static string Text(object? cell) => cell switch
    {
        null => "",
        bool yes => yes ? "yes" : "no",
        LocalDate day => LocalDatePattern.Iso.Format(day),
        OffsetDateTime time => OffsetDateTimePattern.Rfc3339.Format(time),
        Enum name => JsonNamingPolicy.KebabCaseLower.ConvertName(name.ToString()),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
