using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Orders;

namespace CrrScheduler.Files.Orders;

/// <summary>
/// Bids as a table: a row for each point. A bid's rows need not be together, but come in the curve's order. Outside a case,
/// a bid of one row is flat: any MW up to that row's, at its price.
/// </summary>
internal static class BidRows
{
    public static readonly string[] Titles = ["id", "participant", "side", "source", "sink", "mw", "price"];

    private static readonly Column Side = new("side", "buy/sell", "buy or sell", "bid type");

    public static Column[] ColumnsIn(OrderScope scope) => [.. scope.Shared, Side, Columns.Price, Columns.Hedge];

    /// <summary>Bids for obligations alone are written without the column <c>hedge</c>.</summary>
    public static (string[] Titles, Func<Bid, IEnumerable<object?[]>> Cells) LayoutFor(IEnumerable<Bid> bids) =>
        bids.Any(bid => bid.Hedge == Hedge.Option)
            ? ([.. Titles, "hedge"], bid => Cells(bid).Select(object?[] (cells) => [.. cells, bid.Hedge]))
            : (Titles, Cells);

    private static IEnumerable<object?[]> Cells(Bid bid) =>
        bid.Points.Select(point =>
            new object?[]
            {
                bid.Id,
                bid.Participant,
                bid.Side,
                bid.Source,
                bid.Sink,
                point.Mw,
                point.Price.WithDecimals(2),
            }
        );

    /// <summary>The bids of which every row could be read, and whose curves can clear.</summary>
    public static IEnumerable<OrderRow<Bid>> Read(TableReader table, OrderScope scope)
    {
        var drafts = new OrderedDictionary<OrderKey, Draft>();
        var idsAstray = new HashSet<string>();
        Draft? draft = null;
        foreach (var row in table.Rows())
        {
            var key = scope.KeyOf(row);
            if (!row.IsSound)
                idsAstray.Add(key.Id);
            if (draft?.Key != key && !drafts.TryGetValue(key, out draft))
                drafts.Add(key, draft = new Draft(key));
            draft!.Add(table, row, scope);
        }

        // Where reading stopped early, the last curves are cut short.
        if (table.FaultCount > FileLimits.Faults)
            return [];
        return drafts
            .Values.Where(read => !idsAstray.Contains(read.Key.Id) && read.Check(table, scope))
            .ToList()
            .Select(read => read.ToRow());
    }

    private sealed class Draft(OrderKey key)
    {
        private readonly List<BidPoint> points = [];
        private int firstLine;

        // Only for a bid whose rows are apart. A list for each of 400,000 would keep the collector busy.
        private List<int>? lines;
        private Bid? bid;
        private bool isSound = true;

        public OrderKey Key => key;

        public OrderRow<Bid> ToRow() => new(key, bid!, firstLine);

        public void Add(TableReader table, Row row, OrderScope scope)
        {
            var participant = scope.ParticipantOf(row);
            var side = row.Keyword<Side>(Side);
            var (source, sink) = scope.PathOf(row);
            var point = new BidPoint(row.Mw(Columns.Mw), row.Money(Columns.Price));
            var hedge = row.Hedge();
            if (points.Count == FileLimits.Points)
                throw new BadInputException(row.Place, $"bid {key.Id} has more than {FileLimits.Points:N0} points");
            if (row.IsSound)
            {
                bid ??= new Bid(key.Id, participant, side, source, sink, points) { Hedge = hedge };
                NoteLine(row.Line);
                points.Add(point);
                var differing =
                    participant != bid.Participant ? scope.Participant
                    : side != bid.Side ? Side
                    : source != bid.Source ? Columns.Source
                    : sink != bid.Sink ? Columns.Sink
                    : hedge != bid.Hedge ? Columns.Hedge
                    : null;
                if (differing is not null)
                {
                    row.Refuse(
                        differing,
                        $"bid {key.Id} has another {differing} in {table.LineName(firstLine)}; "
                            + "a bid's rows must agree, and each bid needs its own id"
                    );
                }
            }

            isSound &= row.IsSound;
        }

        public bool Check(TableReader table, OrderScope scope)
        {
            if (!isSound)
                return false;
            if (!scope.IsCase && points is [{ Mw.Thousandths: > 0 } flat])
            {
                points.Insert(0, flat with { Mw = default });
                lines = [firstLine, firstLine];
            }

            foreach (var (point, cause) in BidCurve.FaultsByPoint(bid!))
            {
                table.Refuse(lines?[point] ?? firstLine + point, $"bid {key.Id}: {cause}");
                isSound = false;
            }

            return isSound;
        }

        private void NoteLine(int line)
        {
            if (points.Count == 0)
                firstLine = line;
            else if (lines is not null || line != firstLine + points.Count)
                (lines ??= [.. Enumerable.Range(firstLine, points.Count)]).Add(line);
        }
    }
}
