using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Submissions;

internal sealed class EnterPage(EnteredOrders orders, OrderBook book, Roster roster, MarketWindows windows) : SitePage
{
    [FromRoute]
    public MarketName Market { get; set; } = null!;

    public Operations.Core.Participants.Participant Owner { get; private set; } = null!;

    public bool IsOpen { get; private set; }

    public List<Portfolio> Standing { get; private set; } = [];

    public string Back => $"/operator/submissions?window={Market.Process}/{Market.WindowStep}";

    private string Id => (string)RouteData.Values["participant"]!;

    public IActionResult OnGetTemplate() => Download.Of(OwnPortfolios.Template(Market));

    public Task<IActionResult> OnPostCheckAsync(IFormFile? file, string name) =>
        ActAsync(async () =>
        {
            var found = await orders.CheckAsync(new OrdersToEnter(Market, Id, name, file.Read(), MayReplace: false));
            return $"The file passes, with {Show.Count(found.Orders, "order")}. Nothing is submitted yet.";
        });

    public Task<IActionResult> OnPostAsync(IFormFile? file, string name, bool replace, string reason) =>
        ActAsync(
            async () =>
            {
                var entered = await orders.SubmitAsync(
                    new OrdersToEnter(Market, Id, name, file.Read(), replace),
                    Because(reason)
                );
                return $"{Id} has {Show.Count(entered.Orders, "order")} submitted as {entered.Receipt!.Name}, version {entered.Receipt.Version}.";
            },
            then: Back
        );

    public Task<IActionResult> OnPostRetractAsync(string portfolio, string why) =>
        ActAsync(
            () => orders.RetractAsync(Market, Id, portfolio, Because(why)),
            $"The orders are retracted, and {Id} is told."
        );

    protected override async Task LoadAsync()
    {
        Owner = await roster.GetAsync(Id);
        IsOpen = (await windows.GetAsync(Market.Process, Market.WindowStep)).IsOpenAt(Now);
        Standing = await book.SubmittedAsync(Market, Id);
    }
}
