using System.Runtime.CompilerServices;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>The row that names a table's columns, and where each declared column stands in it.</summary>
internal sealed class Header
{
    private readonly string[] keys;
    private readonly int[] positions;

    private Header(TitleRow row, Column[] columns)
    {
        Sheet = row.Sheet;
        Line = row.Line;
        Titles = row.Titles;
        Columns = columns;
        keys = row.Keys;
        positions = [.. columns.Select(column => Matches(column).DefaultIfEmpty(-1).First())];
        Required = [.. positions.Where((_, index) => columns[index].IsRequired)];
        Width = Array.FindLastIndex(Titles, title => title.Length > 0) + 1;
    }

    public Sheet Sheet { get; }

    public int Line { get; }

    public string[] Titles { get; }

    /// <summary>The declared columns, of the layout that the file has.</summary>
    public Column[] Columns { get; }

    /// <summary>The cells up to the last title.</summary>
    public int Width { get; }

    /// <summary>The positions of the required columns.</summary>
    public int[] Required { get; }

    /// <summary>The positions of the declared columns that the file has.</summary>
    public IEnumerable<int> Claimed => positions.Where(position => position >= 0);

    /// <summary>The positions of the titles that no declared column has.</summary>
    public IEnumerable<int> Unclaimed => Enumerable.Range(0, Width).Except(Claimed).Where(at => Titles[at].Length > 0);

    private bool IsComplete => !Required.Contains(-1) && Claimed.Any();

    /// <summary>Finds the one table with these columns, under whatever separator, sheet and titles.</summary>
    /// <param name="layouts">The sets of columns to try, in order. If none fits, the faults are those of the first.</param>
    public static Header Find(InputFile file, params Column[][] layouts)
    {
        var sheets = Workbook.SheetsOf(file).ConvertAll(sheet => new TitleRows(sheet));
        var candidates = layouts.Select(Candidates).FirstOrDefault(found => found.Exists(header => header.IsComplete))
            ?? Candidates(layouts[0]);
        var expected = string.Join(", ", layouts[0].Where(column => column.IsRequired));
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
        best.ClaimByCells(file);
        BadInputException.ThrowIfAny(best.Causes().Select(cause => new Fault(best.Sheet.Place(best.Line), cause)));
        foreach (var other in candidates.Where(header => header.Sheet.IsWorksheet && header != best))
            file.Remarks?.Add($"{other.Sheet.Name} was not read: it has no rows under the columns {expected}.");
        return best;

        List<Header> Candidates(Column[] columns) => [.. sheets.Select(rows => BestIn(rows, columns)).OfType<Header>()];
    }

    /// <summary>-1 for an optional column that the file lacks.</summary>
    [MethodImpl(CellReader.Hot)]
    public int PositionOf(Column column)
    {
        if (column.Position is { } found)
            return found;
        for (var index = 0; index < Columns.Length; index++)
        {
            if (ReferenceEquals(Columns[index], column))
                return positions[index];
        }

        throw new ArgumentException($"The table was not opened with column {column}.", nameof(column));
    }

    /// <summary>A new walk over the rows below the header.</summary>
    public CellReader Body()
    {
        var cells = new CellReader(Sheet);
        while (cells.Line < Line)
            cells.Next();
        return cells;
    }

    /// <summary>A column's cells that are not blank, in the rows that have every required cell.</summary>
    public IEnumerable<string> CellsAt(int position)
    {
        for (var row = Body(); row.Next(); )
        {
            if (row.Fills(Required) && row[position].ToString() is { Length: > 0 } cell && cell != Titles[position])
                yield return cell;
        }
    }

    private static Header? BestIn(TitleRows rows, Column[] columns)
    {
        Header? best = null;
        foreach (var header in rows.All().Select(row => new Header(row, columns)))
        {
            if (header.IsComplete)
                return header;
            if (best is null || header.Claimed.Count() > best.Claimed.Count())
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

    /// <summary>A column that says "option" gives the hedge, whatever its title.</summary>
    private void ClaimByCells(InputFile file)
    {
        foreach (var (index, column) in Columns.Index())
        {
            if (positions[index] >= 0 || column.IsOwnWord is not { } isOwn || Misspelling(column) is not null)
                continue;
            if (Unclaimed.Where(at => CellsAt(at).Any() && CellsAt(at).All(isOwn)).ToList() is not [var only])
                continue;
            positions[index] = only;
            file.Remarks?.Add($"{Sheet.Name}: the column {Names.Quote(Titles[only])} was read as {column}.");
        }
    }

    private IEnumerable<string> Causes()
    {
        foreach (var column in Columns)
        {
            var matches = Matches(column);
            if (matches.Count > 1)
                yield return $"columns {matches[0] + 1} and {matches[1] + 1} both give {column}; keep one";
            else if (PositionOf(column) >= 0)
                continue;
            else if ((Misspelling(column) ?? Lookalike(column)) is { } title)
                yield return $"there is no column {column}, but there is {Names.Quote(title)}; rename or remove it";
            else if (column.IsRequired)
                yield return $"the column {column} is missing";
        }
    }

    /// <summary>A misspelt optional column would be read as its default in every row.</summary>
    private string? Misspelling(Column column)
    {
        var spellings = new Names("column", column.Keys.Where(key => key.Length > 2));
        return Unclaimed
            .Where(position => keys[position].Length > 2)
            .Select(position => Titles[position])
            .FirstOrDefault(title =>
                spellings.Nearest(Column.Key(title)) is not null
                || Column.Key(title.Split('(', '[')[0]) == column.Keys[0]
            );
    }

    /// <summary>A column that seems to mean this one, by a word of its title or by one of its cells.</summary>
    private string? Lookalike(Column column) =>
        Unclaimed
            .Where(at =>
                column.TellingWords.Any(keys[at].Replace("optional", "", StringComparison.Ordinal).Contains)
                    ? CellsAt(at).Any()
                    : column.IsOwnWord is { } isOwn && !Column.IsNote(Titles[at]) && CellsAt(at).Any(isOwn)
            )
            .Select(at => Titles[at])
            .FirstOrDefault();
}
