using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>A file's bytes and the name that faults call it by, whether it came from a disk, an upload or the store.</summary>
public sealed record InputFile(string Name, ReadOnlyMemory<byte> Content)
{
    /// <summary>Where readers say what they pass over in this file. Null for one that no user has just given.</summary>
    public FileRemarks? Remarks { get; init; }

    public static InputFile Open(string path)
    {
        if (Directory.Exists(path))
            throw new BadInputException(path, "is a folder; expected a file");
        try
        {
            using var stream = File.OpenRead(path);
            return Read(path, stream);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                path,
                File.Exists(path) ? $"cannot be read: {error.Message}" : "there is no such file"
            );
        }
    }

    /// <summary>Stops at the size limit, also where the stream cannot tell its length.</summary>
    public static InputFile Read(string name, Stream stream)
    {
        var length = stream.CanSeek ? stream.Length : 0;
        FileLimits.CheckSize(name, length);
        using var content = new MemoryStream((int)length);
        var block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0; )
        {
            FileLimits.CheckSize(name, content.Length + read);
            content.Write(block, 0, read);
        }

        return new InputFile(name, content.GetBuffer().AsMemory(0, (int)content.Length))
        {
            Remarks = FileRemarks.Current,
        };
    }

    /// <summary>The content as text, from UTF-8, UTF-16 or Windows-1252.</summary>
    public string Text() => TextDecoding.Decode(this);
}
