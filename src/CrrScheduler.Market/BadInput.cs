namespace CrrScheduler.Market;

/// <summary>One thing wrong with what a user gave.</summary>
/// <param name="Place">Where to look, such as "bids.csv, line 12, column price".</param>
/// <param name="Cause">What is wrong there, and what was expected.</param>
public sealed record Fault(string Place, string Cause)
{
    public override string ToString() => Place.Length == 0 ? Cause : $"{Place}: {Cause}";
}

/// <summary>A value with the place that it came from, so that a rule can point at it.</summary>
public readonly record struct Placed<T>(T Value, string Place);

/// <summary>Input refused whole, with every fault found. Trying again with the same input cannot help.</summary>
public sealed class BadInputException(IReadOnlyList<Fault> faults) : Exception(string.Join('\n', faults))
{
    public BadInputException(string place, string cause)
        : this([new Fault(place, cause)]) { }

    public BadInputException(FaultCode code, string place, string cause)
        : this(place, cause) => Code = code;

    public IReadOnlyList<Fault> Faults { get; } = faults;

    public FaultCode Code { get; init; } = FaultCode.InvalidInput;

    public static void ThrowIfAny(IEnumerable<Fault> faults) => ThrowIfAny(FaultCode.InvalidInput, faults);

    public static void ThrowIfAny(FaultCode code, IEnumerable<Fault> faults)
    {
        if (faults.ToList() is { Count: > 0 } found)
            throw new BadInputException(found) { Code = code };
    }
}
