using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks;

internal readonly record struct MatpowerRow(int Line, double[] Cells);

/// <summary>The tables of numbers in a MATPOWER case. The file is a MATLAB program, but is never run.</summary>
internal sealed partial class MatpowerText
{
    private static readonly SearchValues<char> CellEnds = SearchValues.Create(" \t,\u00A0;]");

    private readonly string name;
    private readonly string text;
    private readonly List<string> lines = [];
    private List<(int Index, Match Match)>? assignments;

    public MatpowerText(string name, string text)
    {
        this.name = name;
        this.text = text;
        var blockComments = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            blockComments += line.Trim() switch
            {
                "%{" => 1,
                "%}" when blockComments > 0 => -1,
                _ => 0,
            };
            var code = line.IndexOfAny('%', '#') is >= 0 and var comment ? line[..comment] : line;
            lines.Add(blockComments > 0 ? "" : code.Trim().ToString());
            if (lines.Count > FileLimits.Rows)
                throw new BadInputException(name, $"has more than the limit of {FileLimits.Rows:N0} lines");
        }
    }

    public List<Fault> Faults { get; } = [];

    public void Refuse(int line, string cause)
    {
        Faults.Add(new Fault($"{name}, line {line}", cause));
        if (Faults.Count == FileLimits.Faults)
            throw new BadInputException([
                .. Faults,
                new Fault(name, $"reading stopped after {FileLimits.Faults} faults"),
            ]);
    }

    /// <summary>The rows of <c>mpc.table = [...]</c> that are all numbers and as wide as the rest.</summary>
    /// <param name="used">The columns that are read, in order. The others may be NaN.</param>
    public List<MatpowerRow> Rows(string table, int[] used, bool mayBeEmpty = false)
    {
        if (mayBeEmpty && !Has(table))
            return [];
        var (start, offset) = Start(table);
        var rows = Split(table, start, offset, used);
        if (rows.Count == 0)
            return mayBeEmpty
                ? rows
                : throw new BadInputException($"{name}, line {start + 1}", $"mpc.{table} has no rows");

        // A row that lacks a cell would have its later columns read as others.
        var width = Math.Max(used[^1] + 1, rows.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key);
        foreach (var row in rows.Where(row => row.Cells.Length != width))
            Refuse(row.Line, $"expected {width} columns in mpc.{table}, found {row.Cells.Length}");
        return rows.FindAll(row => row.Cells.Length == width && !used.Any(at => double.IsNaN(row.Cells[at])));
    }

    public bool Has(string table) => Assignments().Any(each => each.Match.Groups["table"].Value == table);

    /// <summary>The fields of the case that are given anything but an empty table.</summary>
    public IEnumerable<string> FilledFields() =>
        Assignments()
            .Where(each => each.Match.Groups["case"].Value == "mpc" && !IsEmptyTable(each.Index, each.Match))
            .Select(each => each.Match.Groups["table"].Value.Split('.')[0])
            .Distinct();

    /// <summary>Names may hold the marks that start a comment, so these come from the text as it was written.</summary>
    public List<string> BusNames()
    {
        if (!Has("bus_name") || NameList().Match(text) is not { Success: true } list)
            return [];
        return
        [
            .. list.Groups["name"]
                .Captures.Select(each =>
                    Names.Printable(each.Value.Replace("''", "'", StringComparison.Ordinal).Trim())
                ),
        ];
    }

    private bool IsEmptyTable(int index, Match match) =>
        match.Groups["open"].Success
        && lines
            .Skip(index + 1)
            .Prepend(lines[index][(match.Index + match.Length)..].Trim())
            .FirstOrDefault(line => line.Length > 0)
            is [']', ..];

    private List<(int Index, Match Match)> Assignments() =>
        assignments ??= [
            .. from line in lines.Index()
            where line.Item.Contains('=', StringComparison.Ordinal) && line.Item[0] != '\''
            from match in Assignment().Matches(line.Item)
            select (line.Index, match),
        ];

    private (int Index, int Offset) Start(string table)
    {
        (int, int)? start = null;
        var all = Assignments().FindAll(each => each.Match.Groups["table"].Value == table);
        // Version 1 of the format has plain variables in place of the fields of mpc.
        var hasFields = all.Exists(each => each.Match.Groups["case"].Success);
        foreach (var (index, match) in all.Where(each => each.Match.Groups["case"].Success == hasFields))
        {
            if (start is null && match.Groups["open"].Success && !match.Groups["part"].Success)
                start = (index, match.Index + match.Length);
            else
                Refuse(
                    index + 1,
                    $"mpc.{table} is set by code, which is not run here; save the case again with savecase"
                );
        }

        return start
            ?? throw new BadInputException([
                .. Faults,
                new Fault(name, $"expected a MATPOWER case, but mpc.{table} = [...] is missing"),
            ]);
    }

    private List<MatpowerRow> Split(string table, int start, int offset, int[] used)
    {
        var rows = new List<MatpowerRow>();
        var cells = new List<double>();
        var rowLine = 0;
        for (var index = start; index < lines.Count; index++)
        {
            // The next statement has begun.
            if (index > start && lines[index].Contains('=', StringComparison.Ordinal))
                break;
            var rest = lines[index].AsSpan(index == start ? offset : 0);
            while (!(rest = rest.TrimStart(" \t,\u00A0")).StartsWith("..."))
            {
                if (rest is [] or [';' or ']', ..])
                {
                    if (cells.Count > 0)
                        rows.Add(new MatpowerRow(rowLine, [.. cells]));
                    cells.Clear();
                    if (rest is [']', .. var after])
                    {
                        if (after.TrimStart() is not ([] or [';' or ',', ..]))
                            Refuse(index + 1, $"mpc.{table} is changed by code after its ], which is not run here");
                        return rows;
                    }

                    if (rest.IsEmpty)
                        break;
                    rest = rest[1..];
                    continue;
                }

                var cell = rest.IndexOfAny(CellEnds) is >= 0 and var end ? rest[..end] : rest;
                cell = cell.EndsWith("...") ? cell[..^3] : cell;
                rowLine = cells.Count == 0 ? index + 1 : rowLine;
                cells.Add(Number(cell));
                if (double.IsNaN(cells[^1]) && (cell is not ("NaN" or "nan") || used.Contains(cells.Count - 1)))
                    Refuse(
                        index + 1,
                        $"expected a number in column {cells.Count} of mpc.{table}, found {Names.Quote(cell)}"
                    );
                rest = rest[cell.Length..];
            }
        }

        throw new BadInputException([
            .. Faults,
            new Fault($"{name}, line {start + 1}", $"mpc.{table} is never closed with ]"),
        ]);
    }

    private static double Number(ReadOnlySpan<char> cell) =>
        cell switch
        {
            "Inf" or "inf" or "+Inf" => double.PositiveInfinity,
            "-Inf" or "-inf" => double.NegativeInfinity,
            _ => double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : double.NaN,
        };

    [GeneratedRegex(
        @"\b((?<case>\w{1,63})\.)?(?<table>\w{1,63}(\.\w{1,63}){0,3})\s*(?<part>\([^=]{0,200}\))?\s*=(?!=)\s*(?<open>\[)?"
    )]
    private static partial Regex Assignment();

    [GeneratedRegex(
        @"^[ \t]*\w+\.bus_name\s*=\s*\{(?>[\s,;]+|%[^\r\n]*|'(?<name>(?>[^'\r\n]+|'')*)'|""(?<name>[^""\r\n]*)"")*\}",
        RegexOptions.Multiline
    )]
    private static partial Regex NameList();
}
