global using CrrScheduler.Calendar;
global using CrrScheduler.Clearing;
global using CrrScheduler.Clearing.Cases;
global using CrrScheduler.Market.Holdings;
global using static CrrScheduler.Market.Tests.Example;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Orders;
using NodaTime;

namespace CrrScheduler.Market.Tests;

/// <summary>March 2027 on a radial grid: an intertie at bus 1 feeds NORTH at buses 2 and 3, and SOUTH at bus 4.</summary>
internal static class Example
{
    public static readonly MarketRules Rules = MarketRules.Default;
    public static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);
    public static readonly MarketPeriod March = MarketPeriod.Month(2027, 3);
    public static readonly Term MarchDays = Days(1, 31);
    public static readonly Term Winter = new(new LocalDate(2027, 1, 1), new LocalDate(2027, 3, 31));

    public static readonly NetworkModel Model = new(
        new Network(
            [new(1, 230), new(2, 230), new(3, 230), new(4, 230)],
            [new("1_2_1", 1, 2, 0.1, 1000), new("2_3_1", 2, 3, 0.1, 1000), new("3_4_1", 3, 4, 0.1, 1000)]
        ),
        [
            new("TIE", LocationType.Intertie, 1),
            new("GEN", LocationType.Generator, 2),
            new("GEN2", LocationType.Generator, 4),
            new("L2", LocationType.Load, 2),
            new("L3", LocationType.Load, 3),
            new("L4", LocationType.Load, 4),
        ]
    )
    {
        Aggregates =
        [
            new("NORTH", LocationType.Lap, [new("L2", 0.5), new("L3", 0.5)]),
            new("SOUTH", LocationType.Lap, [new("L4", 1)]),
            new("BAY", LocationType.SubLap, [new("L3", 1)]),
            new("STRADDLE", LocationType.SubLap, [new("L3", 0.5), new("L4", 0.5)]),
            new("HUB", LocationType.Hub, [new("GEN", 0.5), new("GEN2", 0.5)]),
        ],
        Interfaces =
        [
            new("ITC", InterfaceType.Intertie, [new("1_2_1", 1)], 100, 80),
            new("PATH", InterfaceType.Path, [new("3_4_1", 1)], 500, null),
        ],
    };

    public static readonly LocationMap Places = new(Model);

    public static Mw MW(double mw) => Mw.Truncate((decimal)mw);

    /// <summary>Days of March, counted on into the months on either side.</summary>
    public static Term Days(int first, int last) =>
        new(new LocalDate(2027, 3, 1).PlusDays(first - 1), new LocalDate(2027, 3, 1).PlusDays(last - 1));

    public static Crr Held(string source, string sink, double mw, Origin origin = Origin.Seasonal, Term? term = null) =>
        new(
            $"{origin}-{source}-{sink}",
            "LSE",
            source,
            sink,
            MW(mw),
            Hedge.Obligation,
            TimeOfUse.On,
            term ?? Winter,
            origin
        );

    public static Order<T> OnPeak<T>(T value) => new(March, TimeOfUse.On, value);

    public static Placed<Order<T>>[] Lines<T>(IEnumerable<Order<T>> orders) =>
        [.. orders.Select((order, i) => new Placed<Order<T>>(order, $"line {i + 1}"))];
}
