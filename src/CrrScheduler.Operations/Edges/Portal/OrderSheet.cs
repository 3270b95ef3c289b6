using System.Globalization;
using System.Text.RegularExpressions;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Time;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>
/// Entered orders as the file that the desk takes, so that a form, JSON and an upload pass the same checks. Faults are
/// pointed back at the orders, since their author never saw that file.
/// </summary>
internal sealed partial class OrderSheet
{
    private readonly List<OrderEntry> byRow = [];

    public OrderSheet(MarketName market, IReadOnlyList<OrderEntry?> entries)
    {
        var isAuction = market.Kind == MarketKind.Auction;
        BadInputException.ThrowIfAny(
            entries
                .Index()
                .SelectMany(each =>
                    Causes(each.Item, isAuction).Select(cause => new Fault($"order {each.Index + 1}", cause))
                )
                .Take(FileLimits.Faults)
        );
        // In a file, two bids with one id would read as one longer curve.
        BadInputException.ThrowIfAny(
            entries
                .GroupBy(entry => (entry!.Id.Trim(), entry.Tou, market.Process.IsAnnual ? entry.Period : null))
                .Where(same => same.Count() > 1)
                .Select(same => new Fault(PlaceOf(same.First()!), "another order has this id"))
                .Take(FileLimits.Faults)
        );

        // Idempotency keys are kept with a hash of this file, so orders without a hedge must give the bytes that they always did.
        var hasHedge = entries.Any(entry => entry!.Hedge is not null);
        var rows = new List<object?[]>();
        foreach (var entry in entries.OfType<OrderEntry>())
        {
            foreach (
                var cells in entry.Points?.Select(point => new object?[] { point.Mw, point.Price, entry.Side })
                    ??
                    [
                        [entry.Mw],
                    ]
            )
            {
                rows.Add([
                    entry.Id,
                    entry.Period,
                    entry.Tou,
                    entry.Source,
                    entry.Sink,
                    .. hasHedge ? [entry.Hedge] : Array.Empty<object?>(),
                    .. cells,
                ]);
                byRow.Add(entry);
            }
        }

        var columns = $"id,period,tou,source,sink,{(hasHedge ? "hedge," : "")}{(isAuction ? "mw,price,side" : "mw")}";
        File = new InputFile("orders", CsvFile.WriteForPeople(new Table(columns.Split(','), rows)));
    }

    public InputFile File { get; }

    public async Task<T> SendAsync<T>(Func<InputFile, Task<T>> desk)
    {
        try
        {
            return await desk(File);
        }
        catch (BadInputException refusal)
        {
            throw new BadInputException(PointAtOrders(refusal.Faults)) { Code = refusal.Code };
        }
    }

    public IReadOnlyList<Fault> PointAtOrders(IEnumerable<Fault> faults) =>
        [
            .. faults
                .Select(fault =>
                    fault with
                    {
                        Place = Line()
                            .Replace(fault.Place, line =>
                                byRow.ElementAtOrDefault(
                                    int.Parse(line.Groups[1].ValueSpan, CultureInfo.InvariantCulture) - 2
                                )
                                    is { } entry
                                    ? PlaceOf(entry)
                                    : "orders"
                            )
                            .Replace(", column ", ", ", StringComparison.Ordinal),
                    }
                )
                .Distinct(),
        ];

    private static string PlaceOf(OrderEntry entry) =>
        $"order {entry.Id} ({$"{entry.Period} {MarketTime.Format(entry.Tou)}".Trim()})";

    private static IEnumerable<string> Causes(OrderEntry? entry, bool isAuction)
    {
        if (
            entry is null
            || new[] { entry.Id, entry.Source, entry.Sink }.Any(text =>
                string.IsNullOrWhiteSpace(text) || text.Any(char.IsControl)
            )
        )
            yield return "expected an id, a source and a sink, each on one line";
        else if (
            isAuction
            && (
                entry is not { Side: not null, Points.Count: > 0, Mw: null } || entry.Points.Any(point => point is null)
            )
        )
            yield return "a bid has a side and points, each with MW and a price, and no MW of its own";
        else if (!isAuction && entry is not { Mw: not null, Side: null, Points: null })
            yield return "a nomination has MW, and no side or points";
    }

    [GeneratedRegex("^orders, line ([0-9]{1,9})")]
    private static partial Regex Line();
}
