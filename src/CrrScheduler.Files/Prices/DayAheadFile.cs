using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Files.Prices;

/// <param name="Covered">For each of the month's hours, whether it lies between the first and last hour of any one file.</param>
public sealed record CoveredMonth(MonthPrices Prices, bool[] Covered);

/// <summary>The congestion component of OASIS's day-ahead prices (PRC_LMP), from any number of files in any order.</summary>
public sealed class DayAheadFile
{
    private const decimal MostPrice = 1_000_000;

    private static readonly Column Node = new("node", "node id", "location", "apnode id", "pnode");
    private static readonly Column Component = new("lmp_type", "xml data item", "component");
    private static readonly Column Price = new("mw", "price", "prc", "value");
    private static readonly Column Run = Column.Optional("market_run_id");

    private static readonly HashSet<string> Congestion = new(["MCC", "LMP_CONG_PRC"], StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> OtherComponents = new(
        ["LMP", "MCE", "MCL", "MGHG", "LMP_PRC", "LMP_ENE_PRC", "LMP_LOSS_PRC", "LMP_GHG_PRC"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly MarketCalendar calendar;
    private readonly Dictionary<ProcessId, CoveredMonth> months = [];

    private DayAheadFile(MarketCalendar calendar) => this.calendar = calendar;

    public static Table Template { get; } =
        new(
            ["OPR_DT", "OPR_HR", "NODE", "LMP_TYPE", "MW"],
            [
                ["2027-03-01", 1, "NODE_NAME", "MCC", -1.25m],
            ]
        );

    /// <summary>A month's prices in the columns of <see cref="Template"/>, by location and hour.</summary>
    public static Table TableOf(MonthPrices month) =>
        new(
            Template.Columns,
            from location in month.Locations.Order(StringComparer.Ordinal)
            from hour in month.Find(location)!.Index()
            where hour.Item != MonthPrices.Missing
            select new object?[]
            {
                month.Hours[hour.Index].Date,
                month.NumberOf(hour.Index),
                location,
                "MCC",
                MonthPrices.InDollars(hour.Item),
            }
        );

    /// <summary>By month. A price given twice counts once, and is refused where the two differ.</summary>
    public static IReadOnlyList<CoveredMonth> Read(IEnumerable<InputFile> files, MarketCalendar calendar)
    {
        var reader = new DayAheadFile(calendar);
        var names = OasisDownload.ReadEach(files, reader.Add);
        return reader.months.Values.Any(month => month.Prices.Locations.Count > 0)
            ? [.. reader.months.Values.OrderBy(month => month.Prices.Month.Term.Start)]
            : throw new BadInputException(names, "no congestion prices found; expected rows whose LMP_TYPE is MCC");
    }

    private void Add(InputFile file)
    {
        var table = OasisDownload.Open(file, [Node, Component, Price, Run, .. OasisHours.Columns]);
        var hours = new OasisHours(file, table, calendar);
        var spans = new Dictionary<CoveredMonth, (int First, int Last)>();
        foreach (var row in table.Rows())
        {
            if (row.Has(Run) && !row.Text(Run).Equals("DAM", StringComparison.OrdinalIgnoreCase))
                row.Expected(Run, "DAM, since CRRs settle on day-ahead prices", 0);
            if (hours.Of(row) is not { } hour)
                continue;
            var month = MonthOf(hour);
            var at = month.Prices.IndexOf(hour.Start);
            var (first, last) = spans.GetValueOrDefault(month, (at, at));
            spans[month] = (Math.Min(first, at), Math.Max(last, at));

            var component = row.Text(Component);
            if (Congestion.Contains(component))
                AddPrice(row, month.Prices, at);
            else if (component.Length > 0 && !OtherComponents.Contains(component))
                row.Expected(Component, "LMP, MCC, MCE, MCL or MGHG", 0);
        }

        table.ThrowIfFaulty();
        foreach (var (month, (first, last)) in spans)
            Array.Fill(month.Covered, true, first, last - first + 1);
    }

    private static void AddPrice(Row row, MonthPrices month, int hour)
    {
        var node = row.Text(Node);
        row.Label = $"{node}, {month.NameOf(hour)}";
        var dollars = row.Money(Price);
        if (Math.Abs(dollars) > MostPrice)
            row.Expected(Price, $"a price no larger than {MostPrice:N0}", 0);
        if (!row.IsSound)
            return;

        var prices = month.Open(node);
        var price = (long)decimal.Round(dollars * MonthPrices.PerDollar);
        if (prices[hour] == MonthPrices.Missing || prices[hour] == price)
            prices[hour] = price;
        else
            row.Refuse(
                Price,
                $"is {dollars} here, but an earlier row gave {MonthPrices.InDollars(prices[hour])}; keep one"
            );
    }

    private CoveredMonth MonthOf(MarketHour hour)
    {
        var id = MonthPrices.MonthOf(hour.Date);
        if (months.TryGetValue(id, out var month))
            return month;
        var prices = new MonthPrices(calendar, id);
        return months[id] = new CoveredMonth(prices, new bool[prices.Hours.Count]);
    }
}
