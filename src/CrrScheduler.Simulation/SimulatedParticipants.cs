using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Participants;

namespace CrrScheduler.Simulation;

/// <param name="Laps">Where an LSE serves load, or a UDC's territory.</param>
internal sealed record SimulatedParticipant(string Id, string Name, IReadOnlyList<string> Laps);

/// <summary>The load that one simulated LSE serves in one LAP.</summary>
internal sealed record ServedLoad(string Lse, string Lap, double PeakMw);

/// <summary>The fictional participants of a simulated market on any grid.</summary>
internal sealed class SimulatedParticipants
{
    private static readonly string[] LseNames =
    [
        "Amberfield Electric",
        "Brightwater Power",
        "Cinder Hills Energy",
        "Dunemoor Light",
        "Elkhollow Community Power",
        "Foxglove Municipal Utility",
        "Graniteview Cooperative",
        "Heronmere Water and Power",
    ];

    private static readonly string[] TraderNames =
    [
        "Ironquill Trading",
        "Juniper Ledge Capital",
        "Kestrelwing Markets",
        "Larkspindle Partners",
        "Mossgate Energy",
        "Nightjar Basis Fund",
    ];

    public SimulatedParticipants(int seed, NetworkModel model)
    {
        Seed = seed;
        Grid = new GridSurvey(model);
        var laps = Grid.Locations.Laps;

        // LSEs and LAPs are paired in turn until all have one, and every third LSE also serves the next LAP.
        var pairs = Enumerable
            .Range(0, laps.Count == 0 ? 0 : Math.Max(LseNames.Length, laps.Count))
            .SelectMany(i =>
                (i % 3 == 1 ? [i, i + 1] : new[] { i }).Select(lap =>
                    (Lse: i % LseNames.Length, Lap: laps[lap % laps.Count])
                )
            )
            .Distinct()
            .ToList();
        Lses =
        [
            .. pairs
                .GroupBy(pair => pair.Lse, pair => pair.Lap)
                .Select(lse => Fictional("LSE", lse.Key, LseNames[lse.Key], [.. lse.Order(StringComparer.Ordinal)])),
        ];
        Traders = [.. TraderNames.Select((name, i) => Fictional("TRADER", i, name, []))];
        Udcs = [.. laps.Select((lap, i) => Fictional("UDC", i, $"{lap} Distribution", [lap]))];
        Loads = [.. laps.SelectMany(ShareOut)];
    }

    /// <summary>A real market's participants, played by the simulation.</summary>
    /// <param name="peaks">Their peak loads, where their history tells. The others get a share of their LAP.</param>
    public SimulatedParticipants(
        int seed,
        NetworkModel model,
        IReadOnlyList<Participant> roster,
        IReadOnlyList<ServedLoad> peaks
    )
    {
        Seed = seed;
        Grid = new GridSurvey(model);
        var laps = Grid.Locations.Laps;
        Lses = [.. Of(ParticipantKind.Lse).Where(lse => lse.Laps.Count > 0)];
        Traders = [.. Of(ParticipantKind.Trader)];
        Udcs = [.. Of(ParticipantKind.Udc).Where(udc => udc.Laps.Count > 0)];
        Loads =
        [
            .. laps.SelectMany(ShareOut)
                .Select(load => peaks.FirstOrDefault(peak => (peak.Lse, peak.Lap) == (load.Lse, load.Lap)) ?? load),
        ];

        IEnumerable<SimulatedParticipant> Of(ParticipantKind kind) =>
            roster
                .Where(each => each.Kind == kind)
                .Select(each => new SimulatedParticipant(each.Id, each.Name, [.. each.Laps.Intersect(laps)]));
    }

    public int Seed { get; }

    public GridSurvey Grid { get; }

    public IReadOnlyList<SimulatedParticipant> Lses { get; }

    public IReadOnlyList<SimulatedParticipant> Traders { get; }

    public IReadOnlyList<SimulatedParticipant> Udcs { get; }

    public IReadOnlyList<SimulatedParticipant> Bidders => [.. Lses, .. Traders];

    public IReadOnlyList<ServedLoad> Loads { get; }

    /// <summary>A few rights for a grid that comes with none: from each intertie to the LAP that it lands in.</summary>
    public IReadOnlyList<FixedCrr> InventRights() =>
        [
            .. from tie in Grid.Locations.OfType(LocationType.Intertie).Index()
            let lap = Grid.NearestLap(tie.Item)
            where lap is not null
            let share = StableSeed.For(Seed, "right", tie.Item).Between(0.04, 0.1)
            let mw = Math.Ceiling(share * Math.Min(Grid.SizeOf(tie.Item), Grid.SizeOf(lap)))
            let hedge = tie.Index % 2 == 0 ? Hedge.Option : Hedge.Obligation
            select new FixedCrr($"RIGHT_{tie.Index + 1:00}", tie.Item, lap, Mw.Truncate((decimal)mw), hedge),
        ];

    /// <summary>
    /// A case's fixed rows as a year's existing rights in each of its times of use: options are TORs and obligations ETCs. Each serves
    /// an LSE at its sink, the same one in every year.
    /// </summary>
    public IReadOnlyList<Crr> ExistingRights(IEnumerable<FixedCrr> rights, int year, MarketCalendar calendar) =>
        [
            .. from right in rights
            where (right.Year ?? year) == year
            let served = Loads.Where(load => load.Lap == Grid.Locations.LapOf(right.Sink))
            let drawn = StableSeed.For(Seed, "holder", right.Id).Draw(served, 1, load => load.PeakMw)
            let holder = drawn.FirstOrDefault()?.Lse ?? Crr.Iso
            from tou in calendar.TimesOfUse.In(year)
            select new Crr(
                $"{right.Id}:{year}:{tou.Name()}",
                holder,
                right.Source,
                right.Sink,
                right.Mw,
                right.Hedge,
                tou,
                Term.OfYear(year),
                right.Hedge == Hedge.Option ? Origin.Tor : Origin.Etc
            )
            {
                TouFrom = calendar.TimesOfUse.DefinitionIn(year),
            },
        ];

    private static SimulatedParticipant Fictional(string kind, int index, string name, IReadOnlyList<string> laps) =>
        new($"{kind}_{index + 1:00}", $"{name} (simulated)", laps);

    private IEnumerable<ServedLoad> ShareOut(string lap)
    {
        var shares = Lses.Where(lse => lse.Laps.Contains(lap))
            .Select(lse => (lse.Id, Weight: StableSeed.For(Seed, "share", lse.Id, lap).Between(1, 4)))
            .ToList();
        return shares.Select(share => new ServedLoad(
            share.Id,
            lap,
            Grid.SizeOf(lap) * share.Weight / shares.Sum(each => each.Weight)
        ));
    }
}
