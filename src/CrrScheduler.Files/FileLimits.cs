using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>
/// Past these a file is refused unread. They lie well above real use: 400,000 bids are 1.7 million rows, 90 MB.
/// </summary>
public static class FileLimits
{
    public const int Bytes = 256 << 20;

    /// <summary>A workbook's XML is several times as long as the same table in CSV.</summary>
    public const int UnzippedBytes = 1024 << 20;

    public const int Rows = 5_000_000;

    public const int Columns = 5_000;

    /// <summary>In one bid of a case. A market's own, lower limit is checked at submission.</summary>
    public const int Points = 1_000;

    /// <summary>For an id or a name.</summary>
    public const int TextLength = 1_000;

    /// <summary>A file with this many is wrong throughout, and a longer list would help nobody.</summary>
    public const int Faults = 200;

    internal static void CheckSize(string file, long bytes)
    {
        if (bytes > Bytes)
            throw new BadInputException(file, $"is larger than the limit of {Bytes >> 20} MB");
    }
}
