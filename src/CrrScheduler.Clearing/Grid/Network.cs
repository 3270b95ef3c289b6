using System.Collections.ObjectModel;

namespace CrrScheduler.Clearing.Grid;

/// <summary>The buses and branches of a lossless DC model.</summary>
public sealed record Network(IReadOnlyList<Bus> Buses, IReadOnlyList<Branch> Branches)
{
    /// <summary>The file that this was read from, so that a frozen case holds the operator's own bytes.</summary>
    public NetworkOriginal? Original { get; init; }

    /// <summary>What its file has that a DC model leaves out or changes.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>The station's name for each bus number that its file names. Clearing does not use them.</summary>
    public IReadOnlyDictionary<int, string> BusNames { get; init; } = ReadOnlyDictionary<int, string>.Empty;
}

public sealed record NetworkOriginal(string FileName, ReadOnlyMemory<byte> Content)
{
    /// <summary>Whether the file's tap ratios were multiplied into the reactances.</summary>
    public bool UsesTaps { get; init; } = true;
}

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
