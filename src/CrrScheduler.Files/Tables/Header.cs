using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>The row that names a table's columns, and where each declared column stands in it.</summary>
internal sealed partial class Header
{
    private const int RowsSearched = 100;

    private readonly Column[] columns;
    private readonly string[] keys;
    private readonly int[] positions;

    private Header(Sheet sheet, CellReader row, Column[] columns)
    {
        Sheet = sheet;
        Line = row.Line;
        Titles = row.ToArray();
        this.columns = columns;
        keys =
        [
            .. Titles.Select(title =>
                title.Length > FileLimits.TextLength ? "" : Column.Key(Unit().Replace(title, ""))
            ),
        ];
        positions = [.. columns.Select(column => Matches(column).DefaultIfEmpty(-1).First())];
        Required = [.. positions.Where((_, index) => columns[index].IsRequired)];
        Width = Array.FindLastIndex(Titles, title => title.Length > 0) + 1;
    }

    public Sheet Sheet { get; }

    public int Line { get; }

    public string[] Titles { get; }

    /// <summary>The cells up to the last title.</summary>
    public int Width { get; }

    /// <summary>The positions of the required columns.</summary>
    public int[] Required { get; }

    /// <summary>The positions of the declared columns that the file has.</summary>
    public IEnumerable<int> Claimed => positions.Where(position => position >= 0);

    private bool IsComplete => !Required.Contains(-1) && Claimed.Any();

    /// <summary>Finds the one table with these columns, under whatever separator, sheet and titles.</summary>
    public static Header Find(InputFile file, Column[] columns)
    {
        var candidates = Workbook.SheetsOf(file).Select(sheet => BestIn(sheet, columns)).OfType<Header>().ToList();
        var expected = string.Join(", ", columns.Where(column => column.IsRequired));
        var best = candidates.MaxBy(header => (header.IsComplete, header.Claimed.Count()))
            ?? throw new BadInputException(file.Name, $"is empty; expected a header with the columns {expected}");
        if (!best.Claimed.Any())
            throw new BadInputException(
                best.Sheet.Place(best.Line),
                $"no header found; expected the columns {expected}"
            );

        var tables = candidates
            .Where(header => header.Sheet.IsWorksheet && header.IsComplete && header.Body().Next())
            .ToList();
        if (tables.Count > 1)
            throw new BadInputException(
                tables[1].Sheet.Name,
                $"has the same columns as {tables[0].Sheet.Name}; put all rows on one sheet"
            );
        best = tables.FirstOrDefault(best);
        BadInputException.ThrowIfAny(best.Causes().Select(cause => new Fault(best.Sheet.Place(best.Line), cause)));
        return best;
    }

    /// <summary>-1 for an optional column that the file lacks.</summary>
    [MethodImpl(CellReader.Hot)]
    public int PositionOf(Column column)
    {
        for (var index = 0; index < columns.Length; index++)
        {
            if (ReferenceEquals(columns[index], column))
                return positions[index];
        }

        return column.Position
            ?? throw new ArgumentException($"The table was not opened with column {column}.", nameof(column));
    }

    /// <summary>A new walk over the rows below the header.</summary>
    public CellReader Body()
    {
        var cells = new CellReader(Sheet);
        while (cells.Line < Line)
            cells.Next();
        return cells;
    }

    private static Header? BestIn(Sheet sheet, Column[] columns)
    {
        Header? best = null;
        var row = new CellReader(sheet);
        for (var searched = 0; searched < RowsSearched && best?.IsComplete != true && row.Next(); )
        {
            if (row.Filled == 0)
                continue;
            searched++;
            var header = new Header(sheet, row, columns);
            if (best is null || header.IsComplete || header.Claimed.Count() > best.Claimed.Count())
                best = header;
        }

        return best;
    }

    /// <summary>A column's own name outranks its other names, so a file may have both <c>id</c> and <c>name</c>.</summary>
    private List<int> Matches(Column column)
    {
        var all = Enumerable.Range(0, keys.Length).Where(position => column.Keys.Contains(keys[position])).ToList();
        var own = all.FindAll(position => keys[position] == column.Keys[0]);
        return own.Count > 0 ? own : all;
    }

    private IEnumerable<string> Causes()
    {
        foreach (var column in columns)
        {
            var matches = Matches(column);
            if (matches.Count > 1)
                yield return $"columns {matches[0] + 1} and {matches[1] + 1} both give {column}; keep one";
            else if (matches.Count == 0 && Lookalike(column) is { } title)
                yield return $"there is no column {column}, but there is {Names.Quote(title)}; rename or remove it";
            else if (matches.Count == 0 && column.IsRequired)
                yield return $"the column {column} is missing";
        }
    }

    /// <summary>A misspelt optional column would be read as its default in every row, without a word.</summary>
    private string? Lookalike(Column column)
    {
        var name = column.Keys[0];
        var spellings = new Names("column", column.Keys.Where(key => key.Length > 2));
        return Titles
            .Where((_, position) => keys[position].Length > 2 && !positions.Contains(position))
            .FirstOrDefault(title =>
                spellings.Nearest(Column.Key(title)) is not null || Column.Key(title.Split('(', '[')[0]) == name
            );
    }

    // Only units that change nothing: a column in kW must not be read as MW.
    [GeneratedRegex(@"(?<=\S)\s*[(\[]\s*(MW|(\$|USD)(\s*/\s*MW)?|optional|required)\s*[)\]]$", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
