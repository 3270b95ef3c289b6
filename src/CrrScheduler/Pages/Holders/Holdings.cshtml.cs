using CrrScheduler.Api;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Holders;

[Menu("Holdings", 40)]
internal sealed class HoldingsPage(HoldingsRegister register, OwnPositions positions) : SitePage
{
    public HoldingsQuery Wanted => HoldingsQuery.Of(Request.Query);

    /// <summary>A holder lands on its netted positions. An operator, and an address that filters CRRs, get the ledger's rows.</summary>
    public bool IsNetted =>
        Request.Query["view"].ToString() is { Length: > 0 } view
            ? view == "net"
            : !Caller.IsOperator
                && Wanted is { AsOf: null, Source: null, Sink: null, Period: null, Tou: null, Cause: null };

    /// <summary>Null until an operator names a holder.</summary>
    public PositionReport? Report { get; private set; }

    public Paged<LedgerEntry> Found { get; private set; } = Paged<LedgerEntry>.Empty;

    public Publication? Publication { get; private set; }

    public string AddressOf(string cause) =>
        !Caller.IsOperator && MarketName.TryParse(cause, out var market)
            ? $"/participant/awards/{market}"
            : $"/holdings?cause={Uri.EscapeDataString(cause)}";

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv("holdings", await register.TableAsync(Wanted.For(Caller)));

    public async Task<IActionResult> OnGetPositionsAsync()
    {
        var report = await ReportAsync();
        return Download.Csv($"positions-{report.Holder}-{Table.Text(report.Day)}", report.Table());
    }

    protected override async Task LoadAsync()
    {
        if (IsNetted)
        {
            Report = Caller.IsOperator && string.IsNullOrWhiteSpace(Wanted.Holder) ? null : await ReportAsync();
            return;
        }

        Found = await Paging.TakeAsync(await register.EntriesAsync(Wanted.For(Caller)));
        if (Wanted.Cause is not null && Found.Items is [var first, ..])
            Publication = await register.PublicationOfAsync(first);
    }

    private Task<PositionReport> ReportAsync() =>
        PositionRoutes.ReadAsync(positions, Caller, Wanted.Holder, Request.Query["on"]);
}
