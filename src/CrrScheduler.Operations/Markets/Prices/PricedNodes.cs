using CrrScheduler.Files;
using CrrScheduler.Operations.Core.Inputs;

namespace CrrScheduler.Operations.Markets.Prices;

internal static class PricedNodes
{
    /// <summary>
    /// Prices for names that the model lacks are stored, since OASIS has every node and a later model may too. But a file
    /// that spells the model's nodes otherwise would price nothing, so its sender is told.
    /// </summary>
    public static async Task RemarkOnUnknownAsync(MarketInputs inputs, IEnumerable<string> nodes)
    {
        if (FileRemarks.Current is not { } remarks || await inputs.CurrentAsync(InputKind.NetworkModel) is null)
            return;
        var known = Names.Locations(await inputs.ModelAsync());
        var given = nodes.Distinct(StringComparer.OrdinalIgnoreCase).Order(StringComparer.Ordinal).ToList();
        if (given.FindAll(node => !known.TryFind(node, out _)) is [_, ..] unknown)
            remarks.Add(
                $"Nodes with prices that are not in the network model, {unknown.Count:N0} of {given.Count:N0}: {Names.Some(unknown)}."
            );
    }
}
