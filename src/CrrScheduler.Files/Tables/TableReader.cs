using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>Reads a table from a CSV file or a workbook, however it was saved, and collects every fault with its place.</summary>
public sealed class TableReader
{
    private readonly Header header;
    private readonly RegionalFormat format;
    private readonly List<Fault> faults = [];
    private IReadOnlyList<Column>? otherColumns;

    /// <exception cref="BadInputException">The file is no table, or its header lacks a required column.</exception>
    public TableReader(InputFile file, params Column[] columns)
    {
        header = Header.Find(file, columns);
        format = new RegionalFormat(header);
    }

    /// <summary>For files that programs match ids in: a leading apostrophe is part of the text, not a formula guard.</summary>
    public bool IsExact { get; init; }

    public IReadOnlyList<Fault> Faults => faults;

    /// <summary>
    /// The titled columns that were not declared, such as the series of hourly load. A title over nothing is a note.
    /// </summary>
    public IReadOnlyList<Column> OtherColumns => otherColumns ??= FindOtherColumns();

    /// <summary>Also those past the limit, which are not kept.</summary>
    internal int FaultCount { get; private set; }

    /// <summary>One value for each row, or every fault at once.</summary>
    public static IReadOnlyList<Placed<T>> Read<T>(InputFile file, Column[] columns, Func<Row, T> read)
    {
        var table = new TableReader(file, columns);
        var values = table.Rows().Select(row => new Placed<T>(read(row), row.Place)).ToList();
        table.ThrowIfFaulty();
        return values;
    }

    /// <summary>One value for each sound row. The faults join the list, for a caller that reads several files.</summary>
    /// <param name="reader">Makes what reads a row, and may keep what it has seen.</param>
    public static IReadOnlyList<Placed<T>> ReadSound<T>(
        InputFile file,
        Column[] columns,
        List<Fault> faults,
        Func<TableReader, Func<Row, T>> reader
    ) =>
        faults.Gather(() =>
        {
            var table = new TableReader(file, columns);
            var read = reader(table);
            List<Placed<T>> values =
            [
                .. from row in table.Rows()
                let value = read(row)
                where row.IsSound
                select new Placed<T>(value, row.Place),
            ];
            faults.AddRange(table.Faults);
            return values;
        }) ?? [];

    public bool Has(Column column) => header.PositionOf(column) >= 0;

    /// <summary>The rows of data. The same <see cref="Row"/> comes each time, so read it before moving on.</summary>
    public IEnumerable<Row> Rows()
    {
        var nonData = new NonDataRows(header);
        var cells = new CellReader(header.Sheet);
        var row = new Row(this, header, cells, format);
        while (cells.Next() && cells.Line < header.Line)
        {
            if (nonData.IsDataAbove(cells))
                row.Refuse($"looks like data, but stands above the header in {LineName(header.Line)}");
        }

        var count = 0;
        var isApart = false;
        while (FaultCount <= FileLimits.Faults && cells.Next())
        {
            if (cells.Damage is null && (cells.Filled == 0 || nonData.IsNotData(cells, count == 0, isApart)))
            {
                isApart |= cells.Filled == 0;
                continue;
            }

            if (++count > FileLimits.Rows)
                throw new BadInputException(header.Sheet.Name, $"has more than the limit of {FileLimits.Rows:N0} rows");
            isApart = false;
            row.Label = null;
            if ((cells.Damage ?? Overflow(cells)) is { } cause)
                row.Refuse(cause);
            else
                yield return row;
        }
    }

    public string Place(int line) => header.Sheet.Place(line);

    /// <summary>Calls the column as the file does.</summary>
    public string Place(int line, Column column) =>
        $"{Place(line)}, column {(Has(column) ? Names.Printable(header.Titles[header.PositionOf(column)]) : column.Name)}";

    /// <summary>"line 12" or "row 12", for a cause that points at a second place.</summary>
    public string LineName(int line) => header.Sheet.LineName(line);

    /// <summary>Notes a fault that shows only after its row has passed.</summary>
    public void Refuse(int line, string cause) => Add(Place(line), cause);

    public void ThrowIfFaulty() => BadInputException.ThrowIfAny(faults);

    internal void Add(string place, string cause)
    {
        if (++FaultCount <= FileLimits.Faults)
            faults.Add(new Fault(place, cause));
        else if (FaultCount == FileLimits.Faults + 1)
            faults.Add(
                new Fault(header.Sheet.Name, $"has more faults than these {FileLimits.Faults}; reading stopped here")
            );
    }

    /// <summary>An unquoted 1,234 is two cells, and pushes the rest of its row to the right.</summary>
    private string? Overflow(CellReader cells)
    {
        if (cells.Count <= header.Width || header.Sheet.IsWorksheet)
            return null;
        var isLonger = cells.Count > header.Titles.Length;
        for (var position = 1; position < cells.Count; position++)
        {
            var cell = cells[position];
            var isSplit = cell is [>= '0' and <= '9', ..] && cells[position - 1] is [.., >= '0' and <= '9'];
            var isStray =
                position >= header.Width
                    ? !cell.IsEmpty && (isLonger || isSplit)
                    : isLonger
                        && isSplit
                        && header.Sheet.Separator == ','
                        && !header.Claimed.Contains(position)
                        && otherColumns is null;
            if (isStray)
                return $"has more cells than the header, at {Names.Quote(cell)}; put a value that holds the separator in quotes";
        }

        return null;
    }

    private List<Column> FindOtherColumns()
    {
        var titled = Enumerable
            .Range(0, header.Width)
            .Except(header.Claimed)
            .Where(at => header.Titles[at].Length > 0)
            .ToList();
        var empty = titled.ToHashSet();
        for (var cells = header.Body(); empty.Count > 0 && cells.Next(); )
            empty.RemoveWhere(position => !cells[position].IsEmpty);
        titled.RemoveAll(empty.Contains);
        format.EvidenceColumns.UnionWith(titled);

        var twice = titled
            .GroupBy(position => header.Titles[position], StringComparer.OrdinalIgnoreCase)
            .Where(same => same.Count() > 1);
        foreach (var same in twice)
            Refuse(header.Line, $"{same.Count()} columns are called {Names.Quote(same.Key)}; give each its own name");
        return
        [
            .. titled.Select(position => new Column(FormulaGuard.Remove(header.Titles[position]).ToString())
            {
                Position = position,
            }),
        ];
    }
}
