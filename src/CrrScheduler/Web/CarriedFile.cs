using System.Buffers.Text;
using System.IO.Compression;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Web;

/// <summary>
/// A file in a hidden field, so that a form can send it again. The server keeps nothing, and what comes back is checked
/// like any upload.
/// </summary>
internal static class CarriedFile
{
    public static string Pack(ReadOnlyMemory<byte> content)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Optimal))
            zip.Write(content.Span);
        return $"{FileStore.HashOf(content)}.{Base64Url.EncodeToString(packed.ToArray())}";
    }

    public static InputFile Unpack(string name, string field)
    {
        try
        {
            var parts = field.Split('.');
            using var zip = new GZipStream(
                new MemoryStream(Base64Url.DecodeFromChars(parts[^1])),
                CompressionMode.Decompress
            );
            var file = InputFile.Read(name, zip);

            // A stream that is cut short ends without an error, and half a portfolio may well be valid.
            return FileStore.HashOf(file.Content) == parts[0] ? file : throw new InvalidDataException();
        }
        catch (Exception error) when (error is FormatException or InvalidDataException)
        {
            throw new BadInputException(name, "did not arrive whole; choose it again");
        }
    }
}
