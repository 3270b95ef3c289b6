using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace CrrScheduler.Files.Tables;

/// <summary>Writes a table as an array with an object for each row.</summary>
public static class JsonFile
{
    // These are files of their own and never part of a page, so accents and the + of an offset can stay readable.
    internal static readonly JsonWriterOptions Layout = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static byte[] Write(Table table) =>
        Write(json =>
        {
            json.WriteStartArray();
            foreach (var row in table.Rows)
            {
                json.WriteStartObject();
                foreach (var (column, cell) in table.Columns.Zip(row))
                {
                    json.WritePropertyName(column);
                    WriteCell(json, cell);
                }

                json.WriteEndObject();
            }

            json.WriteEndArray();
        });

    internal static byte[] Write(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, Layout))
            write(json);
        return [.. bytes.WrittenSpan, (byte)'\n'];
    }

    private static void WriteCell(Utf8JsonWriter json, object? cell)
    {
        if (cell is null)
            json.WriteNullValue();
        else if (cell is bool yes)
            json.WriteBooleanValue(yes);
        else if (Table.IsNumber(cell))
            json.WriteRawValue(Table.Text(cell));
        else
            json.WriteStringValue(Table.Text(cell));
    }
}
