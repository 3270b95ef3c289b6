namespace CrrScheduler.Clearing.Grid;

/// <summary>The buses and branches of a lossless DC model.</summary>
public sealed record Network(IReadOnlyList<Bus> Buses, IReadOnlyList<Branch> Branches)
{
    /// <summary>The file that this was read from, so that a frozen case holds the operator's own bytes.</summary>
    public NetworkOriginal? Original { get; init; }

    /// <summary>What its file has that a DC model leaves out or changes.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];
}

public sealed record NetworkOriginal(string FileName, ReadOnlyMemory<byte> Content);

public readonly record struct Bus(int Number, double BaseKv);

/// <param name="Name"><c>from_to_circuit</c>.</param>
/// <param name="Reactance">Per unit, with the tap ratio multiplied in. It may be negative.</param>
/// <param name="NormalMw">0 where the branch has no rating.</param>
/// <param name="EmergencyMw">0 where the normal rating also holds after a contingency.</param>
public sealed record Branch(
    string Name,
    int From,
    int To,
    double Reactance,
    double NormalMw,
    double EmergencyMw = 0,
    bool InService = true
);
