using System.Runtime.InteropServices;

namespace CrrScheduler.Files.Networks;

/// <summary>Names branches <c>from_to_circuit</c>, where circuits count from 1 in file order.</summary>
internal sealed class Circuits
{
    private readonly Dictionary<(int, int), int> counts = [];

    public string Next(int from, int to) =>
        $"{from}_{to}_{++CollectionsMarshal.GetValueRefOrAddDefault(counts, (from, to), out _)}";
}
