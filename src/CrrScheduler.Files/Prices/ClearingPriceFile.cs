using System.Globalization;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;
using NodaTime;

namespace CrrScheduler.Files.Prices;

/// <summary>Auction prices in the columns of OASIS's CRR_CLEARING report.</summary>
public static class ClearingPriceFile
{
    private const string Header =
        "MARKET_NAME,MARKET_TERM,TIME_OF_USE,START_DATE,END_DATE,START_DATE_GMT,END_DATE_GMT,"
        + "APNODE_ID,APNODE_ID_PRICE,XML_DATA_ITEM";

    private static readonly Column Auction = new("market_name", "market", "auction");
    private static readonly Column Start = new("start_date", "start");
    private static readonly Column End = new("end_date", "end");
    private static readonly Column Node = new("apnode_id", "apnode", "location", "node");
    private static readonly Column Price = new("apnode_id_price", "price");

    public static Table Template { get; } =
        new(
            ["MARKET_NAME", "TIME_OF_USE", "START_DATE", "END_DATE", "APNODE_ID", "APNODE_ID_PRICE"],
            [
                ["AUC_MN_2027_M03", "ON", "2027-03-01", "2027-03-31", "NODE_NAME", 180.41m],
            ]
        );

    /// <summary>A price given twice counts once, and is refused where the two differ.</summary>
    public static IReadOnlyList<ClearingPrices> Read(IEnumerable<InputFile> files)
    {
        var clearings = new Dictionary<(string Market, Term Term, TimeOfUse Tou), Dictionary<string, decimal>>();
        var names = OasisDownload.ReadEach(files, Add);
        return clearings.Count > 0
            ?
            [
                .. Sorted(
                    clearings.Select(each => new ClearingPrices(
                        each.Key.Market,
                        each.Key.Term,
                        each.Key.Tou,
                        each.Value
                    ))
                ),
            ]
            : throw new BadInputException(names, "no auction prices found");

        void Add(InputFile file)
        {
            var table = OasisDownload.Open(file, Auction, Columns.Tou, Start, End, Node, Price);
            foreach (var row in table.Rows())
            {
                var term = new Term(row.Date(Start), row.Date(End));
                var key = (row.Text(Auction).ToUpperInvariant(), term, row.Tou(Columns.Tou));
                var node = row.Text(Node);
                var price = row.Money(Price);
                if (row.IsSound && term.End < term.Start)
                    row.Refuse(End, $"the term ends before it starts: {term}");
                if (!row.IsSound)
                    continue;
                if (!clearings.TryGetValue(key, out var prices))
                    clearings[key] = prices = new(StringComparer.OrdinalIgnoreCase);
                if (!prices.TryAdd(node, price) && prices[node] != price)
                    row.Refuse(Price, $"{node} costs {price} here, but an earlier row gave {prices[node]}; keep one");
            }

            table.ThrowIfFaulty();
        }
    }

    /// <summary>Prices keep up to four decimals, so that a source's less a sink's is exactly what the path was charged.</summary>
    public static Table Table(IEnumerable<ClearingPrices> clearings, MarketCalendar calendar) =>
        new(Header.Split(','), Sorted(clearings).SelectMany(clearing => Rows(clearing, calendar)));

    private static IEnumerable<object?[]> Rows(ClearingPrices clearing, MarketCalendar calendar)
    {
        var term = clearing.Term;
        var tou = clearing.Tou.Name().ToUpperInvariant();
        var item = clearing.Tou.IsPeak() ? $"{tou}_PRC" : $"LT_{tou}_PRC";
        Instant[] edges =
        [
            calendar.StartOf(term.Start),
            calendar.StartOf(term.End.PlusDays(1)) - Duration.FromSeconds(1),
        ];
        object?[] shared =
        [
            clearing.Market,
            MonthPrices.MonthOf(term.Start).Term == term ? "Monthly" : "Seasonal",
            tou,
            .. edges.Select(edge => Spell(edge.InZone(calendar.Zone))),
            .. edges.Select(edge => $"{Spell(edge.InUtc())}-00:00"),
        ];
        return clearing
            .Prices.SortedBy(price => price.Key)
            .Select(object?[] (price) => [.. shared, price.Key, price.Value.WithDecimals(2), item]);
    }

    private static string Spell(ZonedDateTime time) =>
        time.ToString("uuuu-MM-dd'T'HH:mm:ss", CultureInfo.InvariantCulture);

    private static IEnumerable<ClearingPrices> Sorted(IEnumerable<ClearingPrices> clearings) =>
        clearings.SortedBy(each => each.Market).ThenBy(each => each.Term.Start).ThenByDescending(each => each.Tou);
}
