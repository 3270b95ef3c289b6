namespace CrrScheduler.Clearing.Tests.Sweep;

internal static class Draws
{
    public static bool OneIn(this Random random, int times) => random.Next(times) == 0;

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>Every order of magnitude between the two is as likely.</summary>
    public static double Magnitude(this Random random, double least, double most) =>
        least * Math.Pow(most / least, random.NextDouble());

    public static Mw Quantity(this Random random, double least, double most) =>
        Mw.RoundUp((decimal)random.Magnitude(least, most));

    public static decimal Price(this Random random, double least, double most) =>
        decimal.Round((decimal)random.Magnitude(least, most), 2);

    /// <summary>Up to so many of the items, each at most once.</summary>
    public static T[] Sample<T>(this Random random, IEnumerable<T> items, int most)
    {
        T[] all = [.. items];
        random.Shuffle(all);
        return all[..Math.Min(most, all.Length)];
    }
}
