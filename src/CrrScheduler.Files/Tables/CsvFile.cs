using System.Buffers;
using System.Text;

namespace CrrScheduler.Files.Tables;

/// <summary>Writes a table as UTF-8 with commas and line feeds.</summary>
public static class CsvFile
{
    // Semicolons and tabs too: where a spreadsheet splits at them, the rest of the text could start a formula.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    /// <summary>Every text exactly as it is, for files that programs match ids in.</summary>
    public static byte[] Write(Table table) => Bytes(table, forPeople: false);

    /// <summary>
    /// For a download that may be opened in a spreadsheet. Text that would run as a formula gets an apostrophe, which the
    /// table reader takes off again. Numbers stay numbers, so hand them over as numbers.
    /// </summary>
    public static byte[] WriteForPeople(Table table) => Bytes(table, forPeople: true);

    public static void Write(Table table, TextWriter output, bool forPeople)
    {
        foreach (var row in table.Rows.Prepend([.. table.Columns]))
        {
            for (var position = 0; position < row.Length; position++)
            {
                var text = Table.Text(row[position]);
                if (forPeople && !Table.IsNumber(row[position]))
                    text = FormulaGuard.Add(text);
                if (position > 0)
                    output.Write(',');
                output.Write(text.AsSpan().ContainsAny(NeedQuotes) ? Quoted(text) : text);
            }

            output.Write('\n');
        }
    }

    internal static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static byte[] Bytes(Table table, bool forPeople)
    {
        using var bytes = new MemoryStream();
        using (var output = new StreamWriter(bytes, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)))
            Write(table, output, forPeople);

        // Without a byte-order mark, Excel takes accents for Windows-1252.
        var content = bytes.ToArray();
        return forPeople && !Ascii.IsValid(content) ? [.. Encoding.UTF8.Preamble, .. content] : content;
    }
}
