namespace CrrScheduler.Calendar.Processes;

/// <summary>
/// The steps that the market knows. A calendar picks its processes' parts from <see cref="All"/>. A new step that every process
/// gets is a row in <c>Optional</c>, whose usual time keeps stored calendars valid.
/// </summary>
public static class Steps
{
    public const string ForecastLoadWindow = "forecast-load-window";
    public const string HistoricalLoadWindow = "historical-load-window";
    public const string MigrationWindow = "migration-window";
    public const string LoadMigration = "load-migration";
    public const string CreditMargins = "credit-margins";
    public const string Eligibility = "eligibility";
    public const string ExistingRights = "existing-rights";
    public const string Fnm = "fnm";
    public const string FnmV0 = "fnm-v0";
    public const string FnmV1 = "fnm-v1";
    public const string FnmV2 = "fnm-v2";
    public const string FnmV3 = "fnm-v3";
    public const string Tier1Window = "tier-1-window";
    public const string Tier1Run = "tier-1-run";
    public const string Tier1Results = "tier-1-results";
    public const string LongTermWindow = "long-term-window";
    public const string LongTermRun = "long-term-run";
    public const string LongTermResults = "long-term-results";
    public const string Tier2Window = "tier-2-window";
    public const string Tier2Run = "tier-2-run";
    public const string Tier2Results = "tier-2-results";
    public const string SetAside = "set-aside";
    public const string Tier3Window = "tier-3-window";
    public const string Tier3Run = "tier-3-run";
    public const string Tier3Results = "tier-3-results";
    public const string AuctionWindow = "auction-window";
    public const string AuctionRun = "auction-run";
    public const string AuctionResults = "auction-results";
    public const string GridChanges = "grid-changes";
    public const string Settlement = "settlement";

    /// <summary>The most rounds that one process's auction can have.</summary>
    public const int MostRounds = 9;

    private static readonly (ProcessKind Kind, StepDefinition Step)[] Optional =
    [
        (ProcessKind.Monthly, Usually(GridChanges, "Merchant runs and retirements", AuctionResults)),
        (
            ProcessKind.Monthly,
            Usually(Settlement, "Settlement statements", AuctionResults, new BusinessDay(new MonthRule(null, 1), 5))
        ),
    ];

    private static readonly StepDefinition[] AllMonthly =
    [
        Window(ForecastLoadWindow, "Load forecast window"),
        Work(FnmV0, "Network model, version 0"),
        Window(MigrationWindow, "Load migration window"),
        Work(LoadMigration, "Load migration"),
        Work(CreditMargins, "Credit margins"),
        Work(Eligibility, "Eligible quantities"),
        Work(FnmV1, "Network model, version 1"),
        Work(FnmV2, "Network model, version 2"),
        .. MarketPart.Tier1.Steps,
        Work(SetAside, "Intertie set-aside"),
        Work(FnmV3, "Network model, version 3"),
        .. MarketPart.Tier2.Steps,
        .. MarketPart.Tier3.Steps,
        .. MarketPart.Rounds.SelectMany(round => round.Steps),
        .. OptionalIn(ProcessKind.Monthly),
    ];

    private static readonly StepDefinition[] AllAnnual =
    [
        Window(HistoricalLoadWindow, "Historical load window"),
        Work(CreditMargins, "Credit margins"),
        Work(Eligibility, "Eligible quantities"),
        Work(Fnm, "Network model"),
        Work(ExistingRights, "Existing rights"),
        .. MarketPart.Tier1.Steps,
        .. MarketPart.LongTerm.Steps,
        .. MarketPart.Tier2.Steps,
        Work(SetAside, "Intertie set-aside"),
        .. MarketPart.Tier3.Steps,
        .. MarketPart.Rounds.SelectMany(round => round.Steps),
        .. OptionalIn(ProcessKind.Annual),
    ];

    /// <summary>California's monthly process, as far as its auction.</summary>
    public static IReadOnlyList<StepDefinition> Monthly { get; } =
    [.. ToFirstAuction(AllMonthly).Except(MarketPart.Tier3.Steps).Where(step => step.Name != CreditMargins)];

    /// <summary>California's annual process.</summary>
    public static IReadOnlyList<StepDefinition> Annual { get; } = [.. ToFirstAuction(AllAnnual)];

    public static IReadOnlyList<StepDefinition> Of(ProcessKind kind) => kind == ProcessKind.Annual ? Annual : Monthly;

    /// <summary>California's process, and then the steps that a calendar need not date, such as a month's settlement.</summary>
    public static IEnumerable<StepDefinition> ThroughSettlement(ProcessKind kind) => [.. Of(kind), .. OptionalIn(kind)];

    /// <summary>Every step that a process of this kind can have, other than the desk's own, in their usual order.</summary>
    public static IReadOnlyList<StepDefinition> All(ProcessKind kind) =>
        (kind == ProcessKind.Annual ? AllAnnual : AllMonthly).AsReadOnly();

    public static StepDefinition? Find(ProcessKind kind, string name) =>
        Array.Find(kind == ProcessKind.Annual ? AllAnnual : AllMonthly, step => step.Name == name);

    /// <summary>A step's title, which is the same in both processes. A name that is no step's is its own title.</summary>
    public static string TitleOf(string name) =>
        (Find(ProcessKind.Monthly, name) ?? Find(ProcessKind.Annual, name))?.Title ?? name;

    /// <summary>The names of an auction round's steps: <c>auction-window</c> for the first, then <c>auction-2-window</c>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The round is not from 1 to <see cref="MostRounds"/>.</exception>
    public static (string Window, string Run, string Results) OfRound(int round)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(round, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(round, MostRounds);
        var part = MarketPart.Rounds[round - 1];
        return (part.Window, part.Run, part.Results);
    }

    private static IEnumerable<StepDefinition> OptionalIn(ProcessKind kind) =>
        Optional.Where(each => each.Kind == kind).Select(each => each.Step);

    private static IEnumerable<StepDefinition> ToFirstAuction(StepDefinition[] steps) =>
        steps.Take(Array.FindIndex(steps, step => step.Name == AuctionResults) + 1);

    private static StepDefinition Work(string name, string title) => new(name, StepKind.Work, title);

    /// <summary>A step with a time of its own: that of the step that it needs, or else a day.</summary>
    private static StepDefinition Usually(string name, string title, string needs, DayRule? day = null) =>
        new(name, StepKind.Work, title) { Usual = new UsualPlace(needs, day) };

    private static StepDefinition Window(string name, string title) => new(name, StepKind.Window, title);
}
