using CrrScheduler.Market.LoadMigration;
using NodaTime;

namespace CrrScheduler.Market.Tests.LoadMigration;

/// <summary>One UDC, whose territory is NORTH and its sub-LAP. A customer is 1 MW unless a test gives rates.</summary>
internal sealed record Territory(IReadOnlyList<CustomerCount> Customers)
{
    public const string Udc = "UDC";
    public const string Homes = "Residential";

    public static readonly (int Season, TimeOfUse Tou)[] Slots =
    [
        .. from season in Enumerable.Range(1, 4) from tou in TimesOfUse.Usual select (season, tou),
    ];

    public IReadOnlyList<ClassRate> Rates { get; init; } = [.. AllYear(Homes, 1000)];

    public IReadOnlyList<LoadMove> Entered { get; init; } = [];

    public LocalDate Effective { get; init; } = new(2027, 2, 1);

    public static Territory Serving(params (string Lse, int Customers)[] lses) =>
        new([.. lses.Select(each => new CustomerCount(Udc, each.Lse, Homes, each.Customers))]);

    public static IEnumerable<ClassRate> AllYear(string label, decimal kw) =>
        Slots.Select(slot => new ClassRate(Udc, label, slot.Season, slot.Tou, kw));

    public static CustomerTransfer Move(string from, string to, int customers, string? id = null) =>
        new(Udc, Homes, from, to, customers, id);

    public static Placed<T>[] Numbered<T>(IEnumerable<T> rows) =>
        [.. rows.Select((row, i) => new Placed<T>(row, $"line {i + 2}"))];

    public static string Spelt(Crr crr) => $"{crr.Holder} {crr.Source}>{crr.Sink} {crr.Mw}";

    public IReadOnlyList<LoadLoss> Losses(params CustomerTransfer[] transfers) =>
        new UdcLoads(Filed(transfers)).Losses(new CountedTransfers(Numbered(transfers), []), Entered);

    public List<Crr> Issued(IReadOnlyList<Crr> holdings, params CustomerTransfer[] transfers) =>
        [
            .. new Migration(Effective, California, holdings, new[] { "NORTH", "BAY" }.ToLookup(_ => Udc))
                .Moves(Losses(transfers))
                .SelectMany(move => new[] { move.Gained, move.Lost }),
        ];

    public IEnumerable<string> Faults(params CustomerTransfer[] transfers) =>
        FilingCheck
            .Faults(Filed(transfers), new CountedTransfers(Numbered(transfers), []), _ => Slots)
            .Select(fault => fault.ToString());

    private UdcRecords Filed(CustomerTransfer[] transfers) => new(Numbered(transfers), Numbered(Customers), Rates);
}
