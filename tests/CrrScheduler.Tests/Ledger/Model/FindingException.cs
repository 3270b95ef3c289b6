namespace CrrScheduler.Tests.Ledger.Model;

/// <summary>Something that must never happen. It ends its sequence.</summary>
/// <param name="check">The name of the ledger's check, or of another promise, that does not hold.</param>
internal sealed class FindingException(string check, string detail) : Exception($"{check}: {detail}")
{
    public string Check => check;

    public static void ThrowIfAny(string check, IEnumerable<string> details)
    {
        if (details.Take(5).ToList() is [_, ..] some)
            throw new FindingException(check, string.Join('\n', some));
    }
}
