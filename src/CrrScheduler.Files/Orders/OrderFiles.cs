using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Orders;

/// <summary>The orders of one clearing, in the columns of a case.</summary>
public static class OrderFiles
{
    /// <param name="model">Null takes any location.</param>
    /// <param name="participant">If given, the file may leave that column out, and may name nobody else.</param>
    public static IReadOnlyList<Placed<Bid>> ReadBids(
        InputFile file,
        NetworkModel? model,
        string? participant = null
    ) => Read(file, new OrderScope(model, participant), BidRows.ColumnsIn, BidRows.Read, row => row.Order);

    /// <inheritdoc cref="ReadBids"/>
    public static IReadOnlyList<Placed<Nomination>> ReadNominations(
        InputFile file,
        NetworkModel? model,
        string? participant = null
    ) =>
        Read(file, new OrderScope(model, participant), NominationRows.ColumnsIn, NominationRows.Read, row => row.Order);

    /// <param name="faults">Takes the faults, which are otherwise thrown.</param>
    internal static IReadOnlyList<Placed<TOut>> Read<T, TOut>(
        InputFile file,
        OrderScope scope,
        Func<OrderScope, Column[]> columns,
        Func<TableReader, OrderScope, IEnumerable<OrderRow<T>>> read,
        Func<OrderRow<T>, TOut> value,
        List<Fault>? faults = null
    )
    {
        try
        {
            var table = new TableReader(file, columns(scope));
            var orders = read(table, scope).Select(row => new Placed<TOut>(value(row), table.Place(row.Line))).ToList();
            if (faults is null)
                table.ThrowIfFaulty();
            faults?.AddRange(table.Faults);
            return orders;
        }
        catch (BadInputException refusal) when (faults is not null)
        {
            faults.AddRange(refusal.Faults);
            return [];
        }
    }
}
