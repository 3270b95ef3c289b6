using CrrScheduler.Market;

namespace CrrScheduler.Files;

public static class FaultGathering
{
    /// <summary>Reads one of several files. Where it is refused, its faults join the list and the result is null.</summary>
    public static T? Gather<T>(this List<Fault> faults, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (BadInputException refusal)
        {
            faults.AddRange(refusal.Faults);
            return null;
        }
    }

    /// <inheritdoc cref="Gather"/>
    public static async Task<T?> GatherAsync<T>(this List<Fault> faults, Func<Task<T>> read)
        where T : class
    {
        try
        {
            return await read();
        }
        catch (BadInputException refusal)
        {
            faults.AddRange(refusal.Faults);
            return null;
        }
    }
}
