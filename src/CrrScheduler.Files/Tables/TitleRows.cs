using System.Text.RegularExpressions;

namespace CrrScheduler.Files.Tables;

/// <summary>A row that may be the header.</summary>
/// <param name="Keys">Each title as <see cref="Column.Key"/> gives it, less a unit that changes nothing.</param>
internal sealed record TitleRow(Sheet Sheet, int Line, string[] Titles, string[] Keys);

/// <summary>The first rows of a sheet, split only as far as the search for a header needs them, and only once.</summary>
internal sealed partial class TitleRows(Sheet sheet)
{
    private const int RowsSearched = 100;

    private readonly CellReader cells = new(sheet);
    private readonly List<TitleRow> rows = [];

    public IEnumerable<TitleRow> All()
    {
        for (var index = 0; index < rows.Count || (index < RowsSearched && AddNext()); index++)
            yield return rows[index];
    }

    private static string KeyOf(string title) =>
        title.Length > FileLimits.TextLength ? "" : Column.Key(Unit().Replace(title, ""));

    // Only units that change nothing: a column in kW must not be read as MW.
    [GeneratedRegex(@"(?<=\S)\s*[(\[]\s*(MW|(\$|USD)(\s*/\s*MW)?|optional|required)\s*[)\]]$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();

    private bool AddNext()
    {
        while (cells.Next())
        {
            if (cells.Filled == 0)
                continue;
            var titles = cells.ToArray();
            rows.Add(new TitleRow(sheet, cells.Line, titles, Array.ConvertAll(titles, KeyOf)));
            return true;
        }

        return false;
    }
}
