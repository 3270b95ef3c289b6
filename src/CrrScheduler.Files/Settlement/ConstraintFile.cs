using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Files.Settlement;

/// <summary>A month's binding day-ahead constraints: a row for each limit and hour, with its shadow price and flow.</summary>
public static class ConstraintFile
{
    private const decimal Most = 1_000_000;

    private static readonly Column Constraint = new("constraint", "branch", "interface");
    private static readonly Column Contingency = new("contingency");
    private static readonly Column Direction = new("direction");
    private static readonly Column ShadowPrice = new("shadow_price");
    private static readonly Column Flow = new("flow_mw", "flow");

    public static Table Template { get; } =
        new(
            ["date", "hour", "constraint", "contingency", "direction", "shadow_price", "flow_mw"],
            [
                ["2027-03-01", 18, "101_102_1", null, "forward", 12.5m, 250],
            ]
        );

    /// <summary>Sorted. A file with no rows says that nothing bound.</summary>
    public static IReadOnlyList<DayAheadConstraint> Read(
        InputFile file,
        ProcessId month,
        MarketCalendar calendar,
        NetworkModel model
    )
    {
        var table = new TableReader(
            file,
            [Constraint, Contingency, Direction, ShadowPrice, Flow, .. OasisHours.Columns]
        );
        var hours = new OasisHours(file, table, calendar);
        var days = new MonthPrices(calendar, month);
        var elements = BranchNames.Of(model.Network, "branch or interface", model.Interfaces.Select(each => each.Name));
        var contingencies = new Names("contingency", model.Contingencies.Select(each => each.Name));
        var once = new Unique<(BindingLimit, int)>(table);
        var rows = new List<(BindingLimit Limit, BindingHour Hour)>();
        foreach (var row in table.Rows())
        {
            var hour = hours.IndexIn(days, row);
            var limit = new BindingLimit(
                row.Name(Constraint, elements),
                row.Has(Contingency) ? row.Name(Contingency, contingencies) : null,
                row.Keyword<Direction>(Direction),
                0
            );
            if (BranchNames.IsSwapped(row.Raw(Constraint), limit.Constraint))
                limit = limit with
                {
                    Direction =
                        limit.Direction == Clearing.Cases.Direction.Forward
                            ? Clearing.Cases.Direction.Reverse
                            : Clearing.Cases.Direction.Forward,
                };
            var price = row.Money(ShadowPrice);
            var flow = row.Quantity(Flow);
            if (price is < 0 or > Most)
                row.Expected(ShadowPrice, $"0 to {Most:N0}, in the limit's direction", 0);
            if (flow is < 0 or > Most)
                row.Expected(Flow, $"0 to {Most:N0} MW, in the limit's direction", 0);
            if (once.Add(row, Constraint, (limit, hour)))
                rows.Add((limit, new BindingHour(hour, price, flow)));
        }

        table.ThrowIfFaulty();
        return
        [
            .. rows.GroupBy(row => row.Limit, row => row.Hour)
                .Select(same => new DayAheadConstraint(
                    same.Key.Constraint,
                    same.Key.Contingency,
                    same.Key.Direction,
                    [.. same.OrderBy(hour => hour.Hour)]
                ))
                .SortedBy(constraint => constraint.Title),
        ];
    }
}
