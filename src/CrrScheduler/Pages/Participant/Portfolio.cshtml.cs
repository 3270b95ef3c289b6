using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

/// <summary>
/// One version of a portfolio: its receipt, its orders, and while it is the latest, the form that changes them.
/// </summary>
internal sealed class PortfolioPage(
    OwnWindows windows,
    OwnPortfolios own,
    PortfolioEditor editor,
    PortfolioDesk desk,
    OwnLimits limits,
    ReleasedModels released,
    MarketInputs inputs,
    VersionGuard guard
) : WindowPage(windows)
{
    public const string Submitted = "The portfolio is submitted. This is your receipt.";

    [FromRoute]
    public MarketName Market { get; set; } = null!;

    [FromQuery]
    public int? Version { get; set; }

    public string Name => Request.Query["name"].ToString().Trim() is { Length: > 0 } name ? name : "main";

    public List<Portfolio> Versions { get; private set; } = [];

    public Portfolio? Shown { get; private set; }

    public bool CanEdit { get; private set; }

    public Paged<OrderEntry> Orders { get; private set; } = Paged<OrderEntry>.Empty;

    public IReadOnlyList<Fault> Breaches { get; private set; } = [];

    public List<LimitInUse> Limits { get; private set; } = [];

    public IEnumerable<string> Sources { get; private set; } = [];

    public IEnumerable<string> Sinks { get; private set; } = [];

    public string NextId { get; private set; } = "";

    public int MostPoints { get; private set; }

    public List<string> Warnings { get; private set; } = [];

    private string Latest => AddressWith(("handler", null), ("version", null), ("page", null));

    public static string AddressOf(Portfolio version) =>
        $"/participant/portfolios/{version.Market}/orders?name={Uri.EscapeDataString(version.Name)}&version={version.Version}";

    /// <summary>The hours that a price for the period's term is spread over.</summary>
    public int HoursOf(MarketPeriod period, TimeOfUse tou) => Calendar.Hours(Calendar.TermOf(period), tou);

    public string Handler(string name) => AddressWith(("handler", name), ("version", null));

    public async Task<IActionResult> OnGetFileAsync() =>
        Download.Of(await own.FileAsync(await own.GetAsync(Market, Participant.Id, Name, Version)));

    public Task<IActionResult> OnPostAddAsync([Bind(Prefix = "")] OrderFields fields) =>
        ActAsync(
            () => editor.AddAsync(Market, Participant.Id, Name, fields.Read(Market.Kind), Actor),
            "The order is added to the draft.",
            Latest
        );

    public Task<IActionResult> OnPostRemoveAsync(MarketPeriod period, TimeOfUse tou, string order) =>
        ActAsync(
            () => editor.RemoveAsync(Market, Participant.Id, Name, period, tou, order, Actor),
            "The order is removed from the draft.",
            Latest
        );

    public Task<IActionResult> OnPostSubmitAsync(int draft) =>
        TryAsync(async () =>
            Done(Submitted, AddressOf(await editor.SubmitDraftAsync(Market, Participant.Id, Name, draft, Actor)))
        );

    public Task<IActionResult> OnPostDiscardAsync() =>
        ActAsync(
            () => GuardAsync(() => editor.DiscardDraftAsync(Market, Participant.Id, Name, Actor)),
            "The draft is discarded.",
            Latest
        );

    public Task<IActionResult> OnPostRetractAsync() =>
        ActAsync(
            () => GuardAsync(() => desk.RetractAsync(Market, Participant.Id, Name, Actor)),
            "The portfolio is retracted.",
            $"/participant/portfolios/{Market}"
        );

    protected override async Task LoadAsync()
    {
        await LoadWindowAsync(Market.Process, Market.WindowStep);
        Versions = await own.VersionsAsync(Market, Participant.Id, Name);
        Limits = await limits.OfAsync(Market, Participant.Id);
        var working = PortfolioEditor.Working(Versions);
        Shown = Version is null
            ? working
            : Versions.Find(each => each.Version == Version)
                ?? throw new BadInputException(FaultCodes.NotFound, "portfolio", "you have no such version");
        var orders = Shown is null ? [] : await own.OrdersAsync(Shown);
        Orders = Paging.Take(orders);
        CanEdit = IsOpen && Shown == working;
        if (Shown == working)
            Warnings = PortfolioNames.Warnings(Name, await desk.HistoryAsync(Market, Participant.Id));
        if (!CanEdit)
            return;

        Breaches = Shown is { State: PortfolioState.Draft } draft ? await editor.FaultsAsync(draft) : [];
        var map = new LocationMap(await released.ForAsync(Market.Process));
        Sources = map.Sources;
        Sinks = map.Sinks.Where(sink =>
            Market.Kind == MarketKind.Auction || Limits.Exists(each => each.Limit.Covers(sink, map))
        );
        // Ids must differ across all of a participant's portfolios.
        var stem = string.Concat(Name.Where(char.IsAsciiLetterOrDigit).Take(12).DefaultIfEmpty('o'));
        var taken = orders.Select(order => order.Id).ToHashSet();
        NextId = Enumerable
            .Range(orders.Count + 1, orders.Count + 1)
            .Select(number => $"{stem}-{number}")
            .First(id => !taken.Contains(id));
        MostPoints = (await inputs.RulesAsync()).Orders.MaxPoints;
    }

    private Task<Portfolio> GuardAsync(Func<Task<Portfolio>> change) =>
        guard.PortfolioAsync(Market, Participant.Id, Name, SeenVersions.In(Request, Name), change);
}
