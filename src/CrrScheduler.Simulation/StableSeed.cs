using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace CrrScheduler.Simulation;

/// <summary>Random numbers that depend on a seed and a key alone. .NET's own string hashes vary by process.</summary>
internal static class StableSeed
{
    /// <param name="key">What the numbers are for, such as a market, period, time of use and participant.</param>
    public static Random For(int seed, params object[] key)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', [seed, .. key])));
        return new Random(BinaryPrimitives.ReadInt32LittleEndian(hash));
    }

    public static double Between(this Random random, double least, double most) =>
        least + ((most - least) * random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>Up to <paramref name="count"/> different items, each drawn with a chance in proportion to its weight.</summary>
    public static List<T> Draw<T>(
        this Random random,
        IEnumerable<T> items,
        int count,
        Func<T, double>? weight = null
    ) =>
        [
            .. items
                .Select(item => (Item: item, Wait: -Math.Log(1 - random.NextDouble()) / (weight?.Invoke(item) ?? 1)))
                .OrderBy(drawn => drawn.Wait)
                .Take(count)
                .Select(drawn => drawn.Item),
        ];
}
