namespace CrrScheduler.Files;

/// <summary>
/// What the readers passed over or assumed in a user's files. A command or a request opens one of these, and it hears of
/// every file that <see cref="InputFile.Open"/> or <see cref="InputFile.Read"/> takes in until it is disposed. Files that
/// come back from a store were remarked on when they arrived, and stay silent.
/// </summary>
/// <example>
/// <code>
/// using var remarks = new FileRemarks(Console.Error.WriteLine);
/// var market = CaseFiles.Read("cases/march");
/// </code>
/// </example>
public sealed class FileRemarks : IDisposable
{
    private static readonly AsyncLocal<FileRemarks?> Innermost = new();

    private readonly FileRemarks? outer = Innermost.Value;
    private readonly List<string> lines = [];
    private readonly Action<string>? tell;

    /// <param name="tell">Called with each remark as it is made.</param>
    public FileRemarks(Action<string>? tell = null)
    {
        this.tell = tell;
        Innermost.Value = this;
    }

    /// <summary>The one that was opened last on this flow of control, if any.</summary>
    public static FileRemarks? Current => Innermost.Value;

    public IReadOnlyList<string> Lines
    {
        get
        {
            lock (lines)
                return [.. lines];
        }
    }

    /// <summary>A file may be read twice, so a remark that was made before is dropped.</summary>
    public void Add(string remark)
    {
        lock (lines)
        {
            if (lines.Count > FileLimits.Faults || lines.Contains(remark))
                return;
            lines.Add(lines.Count < FileLimits.Faults ? remark : "There are more remarks than these.");
            tell?.Invoke(lines[^1]);
        }
    }

    public void Dispose() => Innermost.Value = outer;
}
