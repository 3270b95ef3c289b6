using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Studies;

/// <summary>Walks a file of statements and its blocks, and goes on past a statement that is refused.</summary>
internal sealed class StatementReader
{
    private readonly Queue<Statement> statements = [];
    private readonly List<Fault> faults = [];

    public StatementReader(InputFile file)
    {
        var number = 0;
        foreach (var line in TextDecoding.DecodeLoosely(file).AsSpan().EnumerateLines())
        {
            if (++number > FileLimits.Rows || line.Length > FileLimits.TextLength)
                throw new BadInputException($"{file.Name}, line {number}", "is too long for a file of this kind");
            if (new Statement(file.Name, number, line.Trim().ToString()) is { IsComment: false } statement)
                statements.Enqueue(statement);
        }

        if (statements.Count == 0)
            throw new BadInputException(file.Name, "is empty; remove it if it is meant to be");
    }

    /// <summary>Reads each statement outside a block, and then throws the faults of all.</summary>
    public void ReadAll(Action<Statement> read)
    {
        // An END here closes the file, but files are often joined end to end.
        while (statements.TryDequeue(out var statement))
        {
            if (!statement.IsEnd)
                Try(read, statement);
        }

        BadInputException.ThrowIfAny(faults);
    }

    /// <summary>Reads each statement up to the END of the block that <paramref name="opening"/> began.</summary>
    public void ReadBlock(Statement opening, Action<Statement> read)
    {
        while (statements.TryPeek(out var statement) && !statement.Is("CONTINGENCY", "SUBSYSTEM", "MONITOR"))
        {
            if (statements.Dequeue().IsEnd)
                return;
            Try(read, statement);
        }

        throw opening.Refusal("what starts here has no END; is the file cut short?");
    }

    private void Try(Action<Statement> read, Statement statement)
    {
        try
        {
            read(statement);
        }
        catch (BadInputException refusal)
        {
            faults.AddRange(refusal.Faults);
            if (faults.Count >= FileLimits.Faults)
                statements.Clear();
        }
    }
}
