namespace CrrScheduler.Postgres;

/// <summary>
/// How processes share a folder. These are the operating system's file locks, so a killed process never leaves one held.
/// </summary>
internal sealed class FolderLocks(string folder)
{
    private readonly string turnFile = Path.Combine(folder, "postgres.turn.lock");
    private readonly string presenceFile = Path.Combine(folder, "postgres.users.lock");

    /// <summary>Waits until no other process is making, starting or stopping anything in the folder.</summary>
    public async Task<IDisposable> TakeTurnAsync(CancellationToken cancel)
    {
        while (true)
        {
            if (TryLockAlone(turnFile) is { } turn)
                return turn;
            await Task.Delay(50, cancel);
        }
    }

    /// <summary>Counts the caller among the folder's users until the result is disposed. Call it during a turn.</summary>
    public IDisposable Join() => Open(presenceFile, FileShare.Read);

    /// <summary>Whether everyone who joined has left or died. Call it during a turn.</summary>
    public bool IsDeserted()
    {
        using var alone = TryLockAlone(presenceFile);
        return alone is not null;
    }

    private static FileStream? TryLockAlone(string file)
    {
        try
        {
            return Open(file, FileShare.None);
        }
        catch (IOException failure) when (failure.HResult == HeldByAnother)
        {
            return null;
        }
    }

    // ERROR_SHARING_VIOLATION on Windows, and EWOULDBLOCK elsewhere.
    private static int HeldByAnother =>
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020)
        : OperatingSystem.IsLinux() ? 11
        : 35;

    private static FileStream Open(string file, FileShare share) =>
        new(file, FileMode.OpenOrCreate, FileAccess.Read, share);
}
