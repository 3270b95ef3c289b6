using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Core.Participants;

namespace CrrScheduler.Simulation.Starting;

/// <summary>Two LSEs that share every LAP, a trader, and simulated files with which they can take part in a month.</summary>
internal sealed class ExampleParticipants(DerivedGrid grid, MarketCalendar calendar)
{
    public const string Trader = "EXAMPLE_TRADER";
    public const int Seed = 1;

    /// <summary>Of an LSE's peak: so little that one file serves both tiers, and the auction still has room to sell.</summary>
    private const double Nominated = 0.05;

    private const int SourcesALap = 4;
    private const int MostLapsBidFor = 10;
    private const double LargestLoadMw = 90_000;
    private const double CollateralAMw = 10_000;

    private static readonly (string Id, double Share)[] Shares = [("EXAMPLE_LSE_1", 0.6), ("EXAMPLE_LSE_2", 0.4)];

    private readonly IReadOnlyList<string> laps = new LocationMap(grid.Model).Laps;

    public static IEnumerable<string> Lses => Shares.Select(lse => lse.Id);

    public IEnumerable<Participant> All =>
        [
            .. Lses.Select((id, i) => Example(id, $"Example LSE {i + 1}", ParticipantKind.Lse, [.. laps])),
            Example(Trader, "Example trader", ParticipantKind.Trader, []),
        ];

    /// <summary>Ample for all that the examples can be awarded.</summary>
    public decimal Collateral =>
        Math.Max(
            10,
            Math.Ceiling(
                (decimal)(Shares.SelectMany(lse => LoadsOf(lse.Id)).Sum(load => load.PeakMw) * CollateralAMw / 1e6)
            )
        ) * 1_000_000;

    public byte[] Load(string lse, Term term) =>
        LoadFile.Write(LoadsOf(lse).Select(load => SimulatedLoad.Of(Seed, load, calendar, term)), calendar);

    /// <summary>A contract at each hub, for the LSE's share of it.</summary>
    public IEnumerable<VerifiedSource> VerifiedSources(Term term) =>
        from lse in Shares
        from hub in grid.Model.Aggregates.Where(each => each.Type == LocationType.Hub)
        select new VerifiedSource(
            lse.Id,
            hub.Name,
            SupplyKind.Contract,
            Whole(lse.Share * grid.Mw[hub.Name]),
            null,
            term.Start,
            term.End
        );

    public Table Nominations(string lse, IEnumerable<TimeOfUse> tous) =>
        Table.Of(
            "id,tou,source,sink,mw",
            (
                from tou in tous
                from load in LoadsOf(lse)
                let sources = SourcesFor(load.Lap)
                from source in sources
                let mw = Mw.Truncate(
                    decimal.Round((decimal)(Nominated * load.PeakMw / sources.Count), 1, MidpointRounding.ToZero)
                )
                where mw > Mw.Zero
                select (tou, source, load.Lap, mw)
            ).Index(),
            each => [$"N{each.Index + 1}", each.Item.tou, each.Item.source, each.Item.Lap, each.Item.mw]
        );

    /// <summary>Falling curves, for as much as each source can make.</summary>
    public Table Bids(IEnumerable<TimeOfUse> tous) =>
        new(
            ["id", "tou", "side", "source", "sink", "mw", "price"],
            (
                from tou in tous
                from lap in laps.Take(MostLapsBidFor)
                from source in SourcesFor(lap)
                select (tou, source, lap)
            ).SelectMany(
                (bid, i) =>
                    new[]
                    {
                        (Mw: Mw.Zero, Price: 400),
                        (Mw: Whole(Math.Min(grid.Mw[bid.source], grid.Mw[bid.lap] / SourcesALap)), Price: 50),
                    }.Select(point =>
                        new object?[] { $"B{i + 1}", bid.tou, Side.Buy, bid.source, bid.lap, point.Mw, point.Price }
                    )
            )
        );

    private static Mw Whole(double mw) => Mw.Truncate((decimal)Math.Ceiling(Math.Min(mw, LargestLoadMw)));

    private static Participant Example(string id, string name, ParticipantKind kind, string[] laps) =>
        new()
        {
            Id = id,
            Name = $"{name} (a starting point)",
            Kind = kind,
            Laps = laps,
            Registered = true,
            SignedNda = true,
        };

    private IEnumerable<ServedLoad> LoadsOf(string lse) =>
        laps.Select(lap => new ServedLoad(
            lse,
            lap,
            Shares.Single(each => each.Id == lse).Share * Math.Min(grid.Mw[lap], LargestLoadMw)
        ));

    private List<string> SourcesFor(string lap) =>
        StableSeed
            .For(Seed, "example sources", lap)
            .Draw(
                grid.Model.PNodes.Where(node => node.Type == LocationType.Generator).Select(node => node.Name),
                SourcesALap,
                name => grid.Mw[name]
            );
}
