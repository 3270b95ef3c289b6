namespace CrrScheduler.Files.Networks;

/// <summary>What a network file says is at a bus. Clearing uses none of it.</summary>
/// <param name="LoadMw">Its loads that are in service.</param>
/// <param name="GenerationMw">The capacity of its generators that are in service.</param>
public sealed record BusPower(int Bus, int Area, int Zone, double LoadMw, double GenerationMw);
