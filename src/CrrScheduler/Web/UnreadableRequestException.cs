using System.Text.Json;
using System.Text.RegularExpressions;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Web;

/// <summary>A request that cannot be read, with each thing that is wrong in it.</summary>
internal sealed partial class UnreadableRequestException(IReadOnlyList<Fault> faults)
    : BadHttpRequestException(string.Join('\n', faults))
{
    private IReadOnlyList<Fault> Faults => faults;

    public static void ThrowIfAny(IReadOnlyList<Fault> faults)
    {
        if (faults.Count > 0)
            throw new UnreadableRequestException(faults);
    }

    /// <summary>Puts the framework's complaints, which name our types, in the caller's terms.</summary>
    public static IReadOnlyList<Fault> FaultsOf(BadHttpRequestException failure, RouteInputs inputs)
    {
        if (failure is UnreadableRequestException ours)
            return ours.Faults;
        if (failure.InnerException is JsonException json)
            return [new(json.Path ?? "body", JsonFaults.CauseOf(json, inputs.Body))];
        if (Parameter().Match(failure.Message) is not { Success: true } named)
            return [new("request", failure.Message)];
        if (inputs.Values.FirstOrDefault(each => each.IsNamed(named.Groups[1].Value)) is not { } input)
            return [new("body", "it is missing, or is not what this route takes")];
        return failure.Message.StartsWith("Required", StringComparison.Ordinal)
            ? [new(input.Name, "this parameter is required")]
            : [new(input.Name, $"expected {JsonFaults.Expected(input.Type)}")];
    }

    [GeneratedRegex("parameter \"(?:[^\"]* )?(\\w+)\"")]
    private static partial Regex Parameter();
}
