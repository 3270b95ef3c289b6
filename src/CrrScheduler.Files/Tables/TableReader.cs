using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>Reads a table from a CSV file or a workbook, however it was saved, and collects every fault with its place.</summary>
public sealed class TableReader
{
    private readonly Header header;
    private readonly RegionalFormat format;
    private readonly Units units;
    private readonly FileRemarks? remarks;
    private readonly List<Fault> faults = [];
    private IReadOnlyList<Column>? otherColumns;

    /// <exception cref="BadInputException">The file is no table, or its header lacks a required column.</exception>
    public TableReader(InputFile file, params Column[] columns)
        : this(Header.Find(file, columns), file.Remarks) { }

    internal TableReader(Header header, FileRemarks? remarks)
    {
        this.header = header;
        this.remarks = remarks;
        units = new Units(header);
        format = new RegionalFormat(header);
    }

    /// <summary>For files that programs match ids in: a leading apostrophe is part of the text, not a formula guard.</summary>
    public bool IsExact { get; init; }

    public IReadOnlyList<Fault> Faults => faults;

    /// <summary>
    /// The titled columns that were not declared, such as the series of hourly load. A title over nothing is a note.
    /// </summary>
    public IReadOnlyList<Column> OtherColumns => otherColumns ??= FindOtherColumns();

    /// <summary>A program wrote the file, so a row that is shorter than those before it was cut.</summary>
    internal bool IsDownload { get; init; }

    /// <summary>The titles, as <see cref="Column.Key"/> gives them, of columns that are known to say nothing more.</summary>
    internal IReadOnlySet<string>? Redundant { get; init; }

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
        RemarkOnUnreadColumns();
        var nonData = new NonDataRows(header);
        var cells = new CellReader(header.Sheet);
        var row = new Row(this, header, cells, format);
        while (cells.Next() && cells.Line < header.Line)
        {
            if (nonData.IsDataAbove(cells))
                row.Refuse($"looks like data, but stands above the header in {LineName(header.Line)}");
            else
                CheckUnits(row, cells, cells.ToArray().All(Units.IsUnit) ? RowKind.Units : RowKind.Note);
        }

        var hasExamples = header.Sheet.Text.Contains(ExampleRows.Note, StringComparison.Ordinal);
        var count = 0;
        var isApart = false;
        var areAllWhole = true;
        while (FaultCount <= FileLimits.Faults && cells.Next())
        {
            row.Label = null;
            if (cells is { Damage: null, Filled: 0 })
            {
                isApart = true;
                continue;
            }

            if (cells.Damage is null && nonData.KindOf(cells, count == 0, isApart) is not RowKind.Data and var kind)
            {
                CheckUnits(row, cells, kind);
                continue;
            }

            if (hasExamples && cells.ToArray() is var texts && texts.Contains(ExampleRows.Note))
            {
                if (!texts.Any(ExampleRows.IsPlaceholder))
                    row.Refuse(
                        "is marked as the template's example; delete the row, or its note if the row is now yours"
                    );
                continue;
            }

            if (++count > FileLimits.Rows)
                throw new BadInputException(header.Sheet.Name, $"has more than the limit of {FileLimits.Rows:N0} rows");
            isApart = false;
            var cause = cells.Damage
                ?? Overflow(cells)
                ?? CutShort(cells, areAllWhole && (IsDownload || count > 1))
                ?? OtherUnit(cells);
            areAllWhole &= cells.Count >= header.Width;
            if (cause is null)
                yield return row;
            else
                row.Refuse(cause);
        }

        if (hasExamples && count == 0 && FaultCount == 0)
            Add(header.Sheet.Name, "holds only the template's example; add rows of your own");
        else if (hasExamples && FaultCount == 0)
            Remark("the template's example rows were left out.");
    }

    public string Place(int line) => header.Sheet.Place(line);

    /// <summary>Calls the column as the file does.</summary>
    public string Place(int line, Column column) => $"{Place(line)}, column {TitleOf(column)}";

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

    internal string TitleOf(Column column) =>
        Has(column) ? Names.Printable(header.Titles[header.PositionOf(column)]) : column.Name;

    /// <summary>The title of a column that has one of these keys and some cell, but was not declared.</summary>
    internal string? Undeclared(params string[] keys) =>
        WithCells(header.Unclaimed.Where(at => keys.Contains(Column.Key(header.Titles[at]))))
            .Select(at => header.Titles[at])
            .FirstOrDefault();

    internal void Remark(string text) => remarks?.Add($"{header.Sheet.Name}: {text}");

    internal void RemarkOnUnread(IEnumerable<string> titles)
    {
        if (titles.Where(title => !Column.IsNote(title)).Select(title => Names.Quote(title)).ToList() is [_, ..] unread)
            Remark($"{(unread.Count == 1 ? "this column was" : "these columns were")} not read: {Names.Some(unread)}.");
    }

    private void RemarkOnUnreadColumns()
    {
        if (remarks is null || otherColumns is not null)
            return;
        var unread = header.Unclaimed.Where(at =>
            at != units.Position && Redundant?.Contains(Column.Key(header.Titles[at])) != true
        );
        RemarkOnUnread(WithCells(unread).Select(at => header.Titles[at]));
    }

    private void CheckUnits(Row row, CellReader cells, RowKind kind)
    {
        if (kind == RowKind.Units && cells.Line > header.Line - 2 && cells.Count > 1)
        {
            foreach (var column in header.Columns.Concat(otherColumns ?? []))
            {
                if (units.CauseUnder(cells[header.PositionOf(column)].ToString(), column) is { } cause)
                    row.Refuse(column, cause);
            }
        }
        else if (kind is RowKind.Units or RowKind.Note && string.Join(' ', cells.ToArray()) is var text)
        {
            if (units.CauseOfNote(text) is { } cause)
                row.Refuse(cause);
            else if (units.IsMentionedIn(text))
                remarks?.Add($"{row.Place} speaks of another unit, but the numbers were read as MW.");
        }
    }

    private string? OtherUnit(CellReader cells) =>
        units.Position < 0 || cells[units.Position] is [] or "MW" or "US$/MWh"
            ? null
            : units.CauseOfRow(cells[units.Position].ToString());

    /// <summary>A file that breaks off in a number still has a number there: 24 reads as 2.</summary>
    private string? CutShort(CellReader cells, bool areAllWhole)
    {
        if (header.Sheet.IsWorksheet || !cells.IsUnfinished && !(IsDownload && cells.Count < header.Width))
            return null;
        var isShort = areAllWhole && cells.Count < header.Width;
        if (isShort && IsDownload)
            return $"is cut short, with {cells.Count} of {header.Width} cells; download the file again";
        if (isShort || (IsDownload && header.Claimed.Contains(cells.Count - 1) && cells.IsUnfinished))
            remarks?.Add(
                $"{Place(cells.Line)} ends the file without a line end; check that the file is not cut short."
            );
        return null;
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

    private List<int> WithCells(IEnumerable<int> positions)
    {
        var all = positions.ToList();
        var empty = all.ToHashSet();
        for (var cells = header.Body(); empty.Count > 0 && cells.Next(); )
            empty.RemoveWhere(position => !cells[position].IsEmpty);
        return all.FindAll(position => !empty.Contains(position));
    }

    private List<Column> FindOtherColumns()
    {
        var titled = WithCells(header.Unclaimed);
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
