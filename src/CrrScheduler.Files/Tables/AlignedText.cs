namespace CrrScheduler.Files.Tables;

/// <summary>Writes a table for a terminal: text to the left, numbers to the right, and no cell ever cut or wrapped.</summary>
public static class AlignedText
{
    public static void Write(Table table, TextWriter output)
    {
        var isNumeric = table.Columns.Select(_ => false).ToArray();
        var widths = new int[isNumeric.Length];
        var lines = new List<string[]>();
        foreach (var row in table.Rows.Prepend([.. table.Columns]))
        {
            // A control character in a user's text would steer the terminal.
            lines.Add([.. row.Select(cell => Names.Printable(Table.Text(cell)))]);
            for (var position = 0; position < row.Length; position++)
            {
                isNumeric[position] |= Table.IsNumber(row[position]);
                widths[position] = Math.Max(widths[position], lines[^1][position].Length);
            }
        }

        lines.Insert(1, [.. widths.Select(width => new string('-', width))]);
        foreach (var line in lines)
        {
            var padded = line.Select(
                (text, at) => isNumeric[at] ? text.PadLeft(widths[at]) : text.PadRight(widths[at])
            );
            output.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }
}
