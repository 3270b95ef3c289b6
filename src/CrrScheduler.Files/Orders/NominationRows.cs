using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Orders;

/// <summary>Nominations as a table: a row for each.</summary>
internal static class NominationRows
{
    public static readonly string[] Titles = ["id", "participant", "source", "sink", "mw", "hedge"];

    public static Column[] ColumnsIn(OrderScope scope) => [.. scope.Shared, Columns.Hedge];

    public static object?[] Cells(Nomination order) =>
        [order.Id, order.Participant, order.Source, order.Sink, order.Mw, order.Hedge];

    public static IEnumerable<OrderRow<Nomination>> Read(TableReader table, OrderScope scope)
    {
        var keys = new Unique<OrderKey>(table);
        foreach (var row in table.Rows())
        {
            var key = scope.KeyOf(row);
            keys.Add(row, Columns.Id, key);
            var participant = scope.ParticipantOf(row);
            var (source, sink) = scope.PathOf(row);
            var nomination = new Nomination(key.Id, participant, source, sink, row.Mw(Columns.Mw), row.Hedge());
            if (row.IsSound)
                yield return new(key, nomination, row.Line);
        }
    }
}
