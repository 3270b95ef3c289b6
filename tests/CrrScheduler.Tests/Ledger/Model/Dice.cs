using CsCheck;

namespace CrrScheduler.Tests.Ledger.Model;

/// <summary>Draws from CsCheck's generators one value at a time, since what can happen next depends on the market.</summary>
internal sealed class Dice(int seed)
{
    // Neighbouring seeds would otherwise begin with the same draws.
    private readonly PCG _random = new((uint)seed, unchecked((ulong)seed * 0x9E3779B97F4A7C15));

    public T Draw<T>(Gen<T> generator) => generator.Generate(_random, null, out _);

    public int Between(int least, int most) => Draw(Gen.Int[least, most]);

    public bool Percent(int chance) => Between(1, 100) <= chance;

    public T OneOf<T>(params T[] items) => items[Between(0, items.Length - 1)];

    /// <returns>The default where there are none.</returns>
    public T? Pick<T>(IEnumerable<T> items) => items.ToArray() is [_, ..] some ? OneOf(some) : default;
}
