using CrrScheduler.Files;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>What a person typed into one field.</summary>
internal static class TypedInput
{
    /// <summary>The name in its own spelling. One that is unknown adds a fault.</summary>
    public static string Resolve(this Names names, string field, string text, List<Fault> faults)
    {
        if (names.TryFind(text.Trim(), out var name))
            return name;
        faults.Add(new Fault(field, names.Unknown(text.Trim())));
        return text;
    }

    public static IEnumerable<Fault> OneLine(string field, string text, int least, int most) =>
        text.Length >= least && text.Length <= most && !text.Any(char.IsControl)
            ? []
            : [new Fault(field, $"expected {(least == 0 ? "at most" : $"{least} to")} {most} characters on one line")];
}
