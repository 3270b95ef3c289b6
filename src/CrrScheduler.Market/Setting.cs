using System.Runtime.CompilerServices;

namespace CrrScheduler.Market;

/// <summary>Range checks on the rules' settings. Each gives one fault, placed by the setting's name, or none.</summary>
internal static class Setting
{
    public static IEnumerable<Fault> Share(decimal value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is >= 0 and <= 1 ? [] : [new Fault(name, $"{value} is not a share from 0 to 1 (write 5% as 0.05)")];

    public static IEnumerable<Fault> Between(
        decimal value,
        decimal least,
        decimal most,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) => least <= value && value <= most ? [] : [new Fault(name, $"{value} is not from {least} to {most}")];
}
