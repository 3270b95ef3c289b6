using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Networks.Contents;

/// <summary>All that a network file gives: the grid, and what contingency and monitor files refer to.</summary>
internal sealed record NetworkData(Network Network, IReadOnlyList<BusGroups> Groups, IReadOnlyList<Equipment> Equipment)
{
    /// <summary>The interface limits that the file itself has.</summary>
    public IReadOnlyList<Interface> Interfaces { get; init; } = [];

    /// <summary>Reads the loads and generators only when asked, so that a fault in them stops no clearing.</summary>
    public required Func<(List<Injection> Loads, List<Injection> Generators)> ReadInjections { get; init; }
}

/// <summary>The groups that a bus of the file belongs to.</summary>
internal readonly record struct BusGroups(int Bus, double BaseKv, int Area, int Zone, int Owner);

/// <summary>A line, a transformer, or a line of several sections, by the buses and circuit that its file gives.</summary>
/// <param name="Branches">One, or one for each winding in the order of the buses, or one for each section.</param>
internal sealed record Equipment(int[] Buses, string Circuit, string[] Branches)
{
    public bool IsMultiSection { get; init; }

    public string Name => $"{string.Join('_', Buses)}_{Circuit}";
}

/// <summary>A load's MW, or a generator's capacity.</summary>
internal readonly record struct Injection(int Bus, double Mw);
