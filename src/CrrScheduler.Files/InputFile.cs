using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>A file's bytes and the name that faults call it by, whether it came from a disk, an upload or the store.</summary>
public sealed record InputFile(string Name, ReadOnlyMemory<byte> Content)
{
    public static InputFile Open(string path)
    {
        try
        {
            return new InputFile(path, File.ReadAllBytes(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(path, File.Exists(path) ? $"cannot be read: {error.Message}" : "there is no such file");
        }
    }
}
