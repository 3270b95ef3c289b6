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
    private readonly List<string> lines = [];

    public MatpowerText(InputFile file)
    {
        name = file.Name;
        var blockComments = 0;
        foreach (var line in file.Text().AsSpan().EnumerateLines())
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
    public List<MatpowerRow> Rows(string table, int leastColumns)
    {
        var (start, offset) = Start(table);
        var rows = Split(table, start, offset);
        if (rows.Count == 0)
            throw new BadInputException($"{name}, line {start + 1}", $"mpc.{table} has no rows");

        // A row that lacks a cell would have its later columns read as others.
        var width = Math.Max(leastColumns, rows.CountBy(row => row.Cells.Length).MaxBy(count => count.Value).Key);
        foreach (var row in rows.Where(row => row.Cells.Length != width))
            Refuse(row.Line, $"expected {width} columns in mpc.{table}, found {row.Cells.Length}");
        return rows.FindAll(row => row.Cells.Length == width && !row.Cells.Any(double.IsNaN));
    }

    private (int Index, int Offset) Start(string table)
    {
        (int, int)? start = null;
        for (var index = 0; index < lines.Count; index++)
        {
            if (!lines[index].Contains('=', StringComparison.Ordinal))
                continue;
            foreach (
                var match in Assignment().Matches(lines[index]).Where(match => match.Groups["table"].Value == table)
            )
            {
                if (start is null && match.Groups["open"].Success && !match.Groups["part"].Success)
                    start = (index, match.Index + match.Length);
                else
                    Refuse(
                        index + 1,
                        $"mpc.{table} is set by code, which is not run here; save the case again with savecase"
                    );
            }
        }

        return start
            ?? throw new BadInputException([
                .. Faults,
                new Fault(name, $"expected a MATPOWER case, but mpc.{table} = [...] is missing"),
            ]);
    }

    private List<MatpowerRow> Split(string table, int start, int offset)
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
                if (double.IsNaN(cells[^1]))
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
            "Inf" or "inf" => double.PositiveInfinity,
            "-Inf" or "-inf" => double.NegativeInfinity,
            _ => double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                ? number
                : double.NaN,
        };

    [GeneratedRegex(@"\b\w{1,63}\.(?<table>bus|branch)\s*(?<part>\([^=]{0,200}\))?\s*=(?!=)\s*(?<open>\[)?")]
    private static partial Regex Assignment();
}
