using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

[Menu("Trades", 61)]
internal sealed class TradesPage(TradeDesk desk) : SitePage
{
    public Paged<Trade> Trades { get; private set; } = Paged<Trade>.Empty;

    public List<Operations.Core.Participants.Participant> Counterparties { get; private set; } = [];

    public Task<IActionResult> OnPostProposeAsync(LotForm lot, string counterparty) =>
        ActAsync(async () =>
        {
            var trade = await desk.ProposeAsync(Participant.Id, lot.Side, counterparty, lot.ToLot(), Actor);
            return $"{trade.Id} waits for {trade.Counterparty} to confirm.";
        });

    public Task<IActionResult> OnPostConfirmAsync(string id) =>
        ActAsync(() => desk.ConfirmAsync(id, Participant.Id, Actor), "The trade is completed.");

    public Task<IActionResult> OnPostCancelAsync(string id) =>
        ActAsync(() => desk.CancelAsync(id, Participant.Id, Actor), "The trade is cancelled.");

    protected override async Task LoadAsync()
    {
        Trades = Paging.Take(await desk.ListAsync(Participant.Id));
        Counterparties = await desk.CounterpartiesAsync(Participant.Id);
    }
}
