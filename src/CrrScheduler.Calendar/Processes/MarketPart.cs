namespace CrrScheduler.Calendar.Processes;

/// <summary>A tier or an auction round as a part of a process: its window, its run and its results.</summary>
internal sealed class MarketPart
{
    private MarketPart(string stem, string title, string orders)
    {
        Steps =
        [
            new($"{stem}-window", StepKind.Window, $"{title} {orders} window"),
            new($"{stem}-run", StepKind.Work, $"{title} clearing"),
            new($"{stem}-results", StepKind.Results, $"{title} results"),
        ];
    }

    public static MarketPart Tier1 { get; } = new("tier-1", "Tier 1", "nomination");

    public static MarketPart LongTerm { get; } = new("long-term", "Long-term", "nomination");

    public static MarketPart Tier2 { get; } = new("tier-2", "Tier 2", "nomination");

    public static MarketPart Tier3 { get; } = new("tier-3", "Tier 3", "nomination");

    public static IReadOnlyList<MarketPart> Rounds { get; } =
    [
        new("auction", "Auction", "bid"),
        .. Enumerable
            .Range(2, Processes.Steps.MostRounds - 1)
            .Select(round => new MarketPart($"auction-{round}", $"Auction round {round}", "bid")),
    ];

    public IReadOnlyList<StepDefinition> Steps { get; }

    public string Window => Steps[0].Name;

    public string Run => Steps[1].Name;

    public string Results => Steps[2].Name;

    public static IReadOnlyList<MarketPart> TiersOf(ProcessKind kind) =>
        kind == ProcessKind.Annual ? [Tier1, LongTerm, Tier2, Tier3] : [Tier1, Tier2, Tier3];

    public bool Has(string step) => Steps.Any(own => own.Name == step);
}
