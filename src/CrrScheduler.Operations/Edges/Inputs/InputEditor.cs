using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <summary>What is particular to one kind of input. Every class that derives from this is found when a node starts.</summary>
internal abstract class InputEditor
{
    public abstract InputKind Kind { get; }

    /// <summary>The whole input as it would be with what was given.</summary>
    public abstract Task<FileSet> ReadAsync(IReadOnlyList<InputFile> upload);

    /// <summary>An earlier version, as far as it can be put in force today.</summary>
    public virtual Task<FileSet> RestoredAsync(FileSet earlier) => Task.FromResult(earlier);

    /// <summary>Changes nothing.</summary>
    /// <exception cref="BadInputException">It cannot be put in force, even by force.</exception>
    public abstract Task<Consequences> WeighAsync(FileSet proposed, IReadOnlyList<InputDifference> differences);

    /// <summary>Called under the lock that it was weighed under, once any objections are overruled.</summary>
    public abstract Task PutAsync(FileSet proposed, Decision decision);

    protected static InputFile Only(IReadOnlyList<InputFile> upload) =>
        upload is [var file] ? file : throw new BadInputException("file", "choose one file");
}

internal sealed class Consequences
{
    public List<InputEffect> Effects { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Why the change is refused unless it is forced.</summary>
    public List<string> Objections { get; } = [];

    /// <summary>The code of that refusal.</summary>
    public FaultCode Code { get; set; } = FaultCodes.WouldStrand;

    /// <summary>Whether it is among the acts that the settings can make need a second person.</summary>
    public bool IsWeighty { get; set; }
}
