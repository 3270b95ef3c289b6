namespace CrrScheduler.Calendar.Processes;

/// <summary>
/// The steps that the market knows. A calendar must date each of <see cref="Monthly"/> and <see cref="Annual"/>. A new step
/// is a row in <c>Optional</c>, whose usual time keeps stored calendars valid.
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

    public static IReadOnlyList<StepDefinition> Monthly { get; } =
    [
        Window(ForecastLoadWindow, "Load forecast window"),
        Work(FnmV0, "Network model, version 0"),
        Window(MigrationWindow, "Load migration window"),
        Work(LoadMigration, "Load migration", MigrationWindow, OfLastMonth(LoadMigration)),
        Work(Eligibility, "Eligible quantities", ForecastLoadWindow, LoadMigration, OfTheYear(AuctionResults)),
        Work(FnmV1, "Network model, version 1", FnmV0),
        Work(FnmV2, "Network model, version 2", FnmV1),
        Window(Tier1Window, "Tier 1 nomination window", Eligibility, FnmV2),
        Work(Tier1Run, "Tier 1 clearing", Tier1Window),
        Results(Tier1Results, "Tier 1 results", Tier1Run),
        Work(SetAside, "Intertie set-aside", Tier1Results),
        Work(FnmV3, "Network model, version 3", SetAside),
        Window(Tier2Window, "Tier 2 nomination window", FnmV3),
        Work(Tier2Run, "Tier 2 clearing", Tier2Window),
        Results(Tier2Results, "Tier 2 results", Tier2Run),
        Window(AuctionWindow, "Auction bid window", Tier2Results),
        Work(AuctionRun, "Auction clearing", AuctionWindow),
        Results(AuctionResults, "Auction results", AuctionRun),
    ];

    public static IReadOnlyList<StepDefinition> Annual { get; } =
    [
        Window(HistoricalLoadWindow, "Historical load window"),
        Work(CreditMargins, "Credit margins"),
        Work(Eligibility, "Eligible quantities", HistoricalLoadWindow),
        Work(Fnm, "Network model"),
        Work(ExistingRights, "Existing rights", Fnm),
        Window(Tier1Window, "Tier 1 nomination window", Eligibility, Fnm, ExistingRights),
        Work(Tier1Run, "Tier 1 clearing", Tier1Window),
        Results(Tier1Results, "Tier 1 results", Tier1Run),
        Window(LongTermWindow, "Long-term nomination window", Tier1Results),
        Work(LongTermRun, "Long-term clearing", LongTermWindow),
        Results(LongTermResults, "Long-term results", LongTermRun),
        Window(Tier2Window, "Tier 2 nomination window", LongTermResults),
        Work(Tier2Run, "Tier 2 clearing", Tier2Window),
        Results(Tier2Results, "Tier 2 results", Tier2Run),
        Work(SetAside, "Intertie set-aside", Tier2Results),
        Window(Tier3Window, "Tier 3 nomination window", SetAside),
        Work(Tier3Run, "Tier 3 clearing", Tier3Window),
        Results(Tier3Results, "Tier 3 results", Tier3Run),
        Window(AuctionWindow, "Auction bid window", Tier3Results, CreditMargins),
        Work(AuctionRun, "Auction clearing", AuctionWindow),
        Results(AuctionResults, "Auction results", AuctionRun),
    ];

    private static (ProcessKind Kind, StepDefinition Step)[] Optional { get; } =
    [
        (ProcessKind.Monthly, Usually(GridChanges, "Merchant runs and retirements", AuctionResults)),
        (
            ProcessKind.Monthly,
            Usually(Settlement, "Settlement statements", AuctionResults, new BusinessDay(new MonthRule(null, 1), 5))
        ),
    ];

    public static IReadOnlyList<StepDefinition> Of(ProcessKind kind) => kind == ProcessKind.Annual ? Annual : Monthly;

    /// <summary>A process's markets, and then the steps that a calendar need not date, such as a month's settlement.</summary>
    public static IEnumerable<StepDefinition> ThroughSettlement(ProcessKind kind) =>
        [.. Of(kind), .. Optional.Where(each => each.Kind == kind).Select(each => each.Step)];

    public static StepDefinition? Find(ProcessKind kind, string name) =>
        ThroughSettlement(kind).FirstOrDefault(step => step.Name == name);

    /// <summary>A step's title, which is the same in both processes. A name that is no step's is its own title.</summary>
    public static string TitleOf(string name) =>
        (Find(ProcessKind.Monthly, name) ?? Find(ProcessKind.Annual, name))?.Title ?? name;

    private static StepDefinition Work(string name, string title, params NeedRule[] needs) =>
        new(name, StepKind.Work, title, needs);

    /// <summary>A step with a time of its own: that of the step that it needs, or else a day.</summary>
    private static StepDefinition Usually(string name, string title, string needs, DayRule? day = null) =>
        new(name, StepKind.Work, title, [needs])
        {
            UsualTiming = due => day is null ? new AtCloseOf(needs) : new OnDays(day, due, day, due),
        };

    private static StepDefinition Window(string name, string title, params NeedRule[] needs) =>
        new(name, StepKind.Window, title, needs);

    private static StepDefinition Results(string name, string title, params NeedRule[] needs) =>
        new(name, StepKind.Results, title, needs);

    private static NeedRule OfLastMonth(string step) =>
        new(step, new ProcessRule(ProcessKind.Monthly, new MonthRule(null, -1)));

    private static NeedRule OfTheYear(string step) => new(step, ProcessRule.AnnualOf(0));
}
