using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using CrrScheduler.Market;
using ExcelDataReader;

namespace CrrScheduler.Files.Tables;

/// <summary>Opens what comes zipped: an Excel workbook, or a download that holds one text file.</summary>
internal static class Workbook
{
    // Formatting alone can stretch a sheet over billions of empty cells.
    private const long MostCells = 200_000_000;

    // ExcelDataReader asks for Windows-1252 whatever the file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>A workbook's visible sheets; else the ways to split the text.</summary>
    public static List<Sheet> SheetsOf(InputFile file)
    {
        FileLimits.CheckSize(file.Name, file.Content.Length);
        return file.Content.Span switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] => throw new BadInputException(
                file.Name,
                "is an old .xls workbook or has a password; save it as .xlsx or CSV, without a password"
            ),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Unzip(file),
            _ => [.. Sheet.Readings(file)],
        };
    }

    /// <summary>Each file of a zip that is no workbook, unpacked when its turn comes; else the file itself.</summary>
    public static IEnumerable<InputFile> FilesIn(InputFile file)
    {
        var count = file.Content.Span.StartsWith("PK\u0003\u0004"u8)
            ? InZip(file, zip => IsWorkbook(zip) ? 0 : Entries(zip).Count)
            : 0;
        return count == 0
            ? [file]
            : Enumerable.Range(0, count).Select(at => InZip(file, zip => Unpack(file, Entries(zip)[at])));
    }

    private static List<Sheet> Unzip(InputFile file) => InZip(file, zip => IsWorkbook(zip) ? Worksheets(file)
            : Entries(zip) is [var only] ? [.. Sheet.Readings(Unpack(file, only))]
            : throw new BadInputException(
                file.Name,
                "expected an .xlsx workbook, or a zip file that holds one CSV file"
            ));

    private static bool IsWorkbook(ZipArchive zip) =>
        zip.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));

    private static List<ZipArchiveEntry> Entries(ZipArchive zip) =>
        [.. zip.Entries.Where(entry => entry.Name is not ([] or ['.', ..]))];

    private static InputFile Unpack(InputFile file, ZipArchiveEntry entry)
    {
        var name = $"{file.Name}, {Names.Printable(entry.Name)}";
        FileLimits.CheckSize(name, entry.Length);
        using var content = entry.Open();
        return InputFile.Read(name, content) with { Remarks = file.Remarks };
    }

    private static T InZip<T>(InputFile file, Func<ZipArchive, T> read)
    {
        try
        {
            using var zip = new ZipArchive(StreamOf(file));

            // An entry is never inflated past the length that it declares.
            if (zip.Entries.Sum(entry => (double)entry.Length) > FileLimits.UnzippedBytes)
                throw new BadInputException(
                    file.Name,
                    $"unzips to more than the limit of {FileLimits.UnzippedBytes >> 20} MB"
                );
            return read(zip);
        }
        catch (Exception error) when (error is not (BadInputException or OutOfMemoryException))
        {
            // The zip, XML and workbook readers each throw their own kinds of exception at a damaged file.
            throw new BadInputException(
                file.Name,
                $"is a damaged workbook or zip file ({error.Message}); save it again"
            );
        }
    }

    private static List<Sheet> Worksheets(InputFile file)
    {
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(StreamOf(file));
        var sheets = new List<Sheet>();
        var room = FileLimits.Bytes;
        do
        {
            if (reader.VisibleState is not (null or "visible"))
            {
                file.Remarks?.Add($"{file.Name}, sheet {Names.Quote(reader.Name)} is hidden, and was not read.");
                continue;
            }

            var name = reader.ResultsCount > 1 ? $"{file.Name}, sheet {Names.Quote(reader.Name)}" : file.Name;
            sheets.Add(new Sheet(name, TextOf(reader, name, room), '\t', IsWorksheet: true));
            room -= sheets[^1].Text.Length;
        } while (reader.NextResult());
        return sheets;
    }

    private static string TextOf(IExcelDataReader reader, string name, int room)
    {
        if (reader.RowCount > FileLimits.Rows || (long)reader.RowCount * reader.FieldCount > MostCells)
            throw new BadInputException(
                name,
                $"spans more than the limit of {FileLimits.Rows:N0} rows or {MostCells:N0} cells"
            );

        var text = new StringBuilder();
        while (reader.Read())
        {
            for (int column = 0, written = 0; column < reader.FieldCount; column++)
            {
                if (Spell(reader, column) is not { } cell)
                    continue;
                text.Append('\t', column - written).Append(cell);
                written = column;
                if (text.Length > room)
                    throw new BadInputException(
                        name,
                        $"holds more than the limit of {FileLimits.Bytes >> 20} MB of text"
                    );
            }

            text.Append('\n');
        }

        return text.ToString();
    }

    private static string? Spell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error ? $"#{error}!" : null,
            string text => CsvFile.Quoted(text),
            DateTime time => time.ToString(time == time.Date ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    private static MemoryStream StreamOf(InputFile file) =>
        MemoryMarshal.TryGetArray(file.Content, out var bytes)
            ? new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false)
            : new MemoryStream(file.Content.ToArray());
}
