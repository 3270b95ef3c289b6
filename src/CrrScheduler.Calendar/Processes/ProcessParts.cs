using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>The parts that a calendar gives one kind of process: which steps they lack, and what each step must wait for.</summary>
internal sealed class ProcessParts
{
    private static readonly string[] MonthlyModels = [Steps.FnmV0, Steps.FnmV1, Steps.FnmV2];

    private readonly ProcessKind kind;
    private readonly IReadOnlySet<string> listed;
    private readonly ProcessParts? annual;
    private readonly List<MarketPart> markets;

    /// <param name="listed">The names of its steps.</param>
    /// <param name="annual">For a monthly process, the annual one, if the calendar has it.</param>
    public ProcessParts(ProcessKind kind, IReadOnlySet<string> listed, ProcessParts? annual)
    {
        this.kind = kind;
        this.listed = listed;
        this.annual = annual;
        Tiers = [.. MarketPart.TiersOf(kind).Where(IsListed)];
        Rounds = [.. MarketPart.Rounds.Where(IsListed)];
        markets = [.. Tiers, .. Rounds];

        bool IsListed(MarketPart market) => listed.Any(market.Has);
    }

    public IReadOnlyList<MarketPart> Tiers { get; }

    public IReadOnlyList<MarketPart> Rounds { get; }

    private bool IsAnnual => kind == ProcessKind.Annual;

    private string Model => IsAnnual ? Steps.Fnm : Steps.FnmV2;

    private string LoadWindow => IsAnnual ? Steps.HistoricalLoadWindow : Steps.ForecastLoadWindow;

    private string LastResults => markets.Count == 0 ? Steps.AuctionResults : markets[^1].Results;

    /// <summary>Each step that is not there, with the first that cannot do without it.</summary>
    public IEnumerable<(string Step, string WantedBy)> Missing() =>
        (
            from step in Steps.All(kind)
            where listed.Contains(step.Name)
            from wanted in Companions(step.Name)
            select (Step: wanted, WantedBy: step.Name)
        )
            .Concat(markets.Count == 0 ? [(Steps.AuctionWindow, "a process without tiers")] : [])
            .Where(each => !listed.Contains(each.Step))
            .DistinctBy(each => each.Step);

    /// <summary>What the market cannot run a step without. A calendar may add needs, but must keep these.</summary>
    public IReadOnlyList<NeedRule> EssentialNeeds(StepDefinition step) =>
        step.Name switch
        {
            _ when step.Usual is { } usual => [After(usual)],
            Steps.LoadMigration =>
            [
                Steps.MigrationWindow,
                new(Steps.LoadMigration, new ProcessRule(ProcessKind.Monthly, new MonthRule(null, -1))),
            ],
            Steps.Eligibility => [.. Listed(LoadWindow, Steps.LoadMigration), .. AnnualResults()],
            Steps.FnmV1 or Steps.FnmV2 => [.. Listed(MonthlyModels.TakeWhile(name => name != step.Name)).TakeLast(1)],
            Steps.ExistingRights => [Steps.Fnm],
            Steps.SetAside when Tiers.Count > 0 => Before(Tiers[^1]),
            Steps.FnmV3 => [Steps.SetAside],
            _ => markets.Find(market => market.Has(step.Name)) is not { } market ? []
            : step.Name == market.Results ? [market.Run]
            : step.Name == market.Run ? [market.Window]
            : NeedsOfWindow(market),
        };

    public Timing UsualTiming(UsualPlace usual, LocalTime due) =>
        usual.Day is { } day ? new OnDays(day, due, day, due) : new AtCloseOf(After(usual));

    private string After(UsualPlace usual) => usual.After == Steps.AuctionResults ? LastResults : usual.After;

    /// <summary>The steps that a process must have if it has this one.</summary>
    private IEnumerable<string> Companions(string step) =>
        step switch
        {
            Steps.MigrationWindow => [Steps.LoadMigration],
            Steps.LoadMigration => [Steps.MigrationWindow],
            Steps.Eligibility => [LoadWindow],
            Steps.FnmV3 => [Steps.SetAside],
            // They are withheld from the last tier, which cannot be one that awards other years.
            Steps.SetAside when Tiers is [.., var last] && last == MarketPart.LongTerm =>
            [
                Steps.Tier2Window,
                Steps.AuctionWindow,
            ],
            Steps.SetAside => Tiers.Count == 0 ? [Steps.Tier1Window, Steps.AuctionWindow] : [Steps.AuctionWindow],
            _ => markets.Find(market => market.Has(step)) is { } market ? Companions(market) : [],
        };

    private IEnumerable<string> Companions(MarketPart market)
    {
        foreach (var step in market.Steps)
            yield return step.Name;
        yield return Model;
        if (Tiers.Contains(market))
            yield return Steps.Eligibility;
        if (Predecessor(market) is { } earlier && !markets.Contains(earlier))
            yield return earlier.Window;
    }

    /// <summary>Rounds and monthly tiers are numbered without gaps. Each annual tier has rules of its own, and may stand alone.</summary>
    private MarketPart? Predecessor(MarketPart market) =>
        Rounds.Contains(market) ? MarketPart.Rounds.TakeWhile(round => round != market).LastOrDefault()
        : !IsAnnual ? MarketPart.TiersOf(kind).TakeWhile(tier => tier != market).LastOrDefault()
        : market == MarketPart.LongTerm ? MarketPart.Tier1
        : null;

    private List<NeedRule> NeedsOfWindow(MarketPart market) =>
        Tiers.Count > 0 && market == Tiers[^1] && listed.Contains(Steps.SetAside)
            ? [Listed(Steps.SetAside, Steps.FnmV3).Last()]
            : [.. Before(market), .. market == MarketPart.Rounds[0] ? Listed(Steps.CreditMargins) : []];

    /// <summary>What fixes the grid and the CRRs that a market starts from.</summary>
    private List<NeedRule> Before(MarketPart market) =>
        market != markets[0] ? [markets[markets.IndexOf(market) - 1].Results]
        : Tiers.Count > 0 ? [.. Listed(Steps.Eligibility, Model, Steps.ExistingRights)]
        : [.. Listed(Model, Steps.ExistingRights), .. AnnualResults()];

    private IEnumerable<NeedRule> AnnualResults() =>
        annual is null ? [] : [new NeedRule(annual.LastResults, ProcessRule.AnnualOf(0))];

    private IEnumerable<NeedRule> Listed(params IEnumerable<string> steps) =>
        steps.Where(listed.Contains).Select(step => new NeedRule(step));
}
