using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Holders;

[Menu("Bulletin board", 62)]
internal sealed class BoardPage(BulletinBoard board, TradeLots lots) : SitePage
{
    private LocalDate earliest;

    public Paged<Posting> Postings { get; private set; } = Paged<Posting>.Empty;

    public string AnswerTo(Posting posting) =>
        LotForm.Address(
            posting.Side == Side.Buy ? Side.Sell : Side.Buy,
            posting.Lot with
            {
                Start = LocalDate.Max(posting.Lot.Start, earliest),
            },
            posting.Participant
        );

    public Task<IActionResult> OnPostAddAsync(LotForm lot, string note) =>
        ActAsync(
            () =>
                board.PostAsync(
                    Caller.ActsFor
                        ?? throw new BadInputException(FaultCodes.WrongParticipantKind, "", "only a holder posts"),
                    lot.Side,
                    lot.ToLot(),
                    note,
                    Actor
                ),
            "It is on the board."
        );

    public Task<IActionResult> OnPostRemoveAsync(string id) =>
        ActAsync(() => board.RemoveAsync(id, Caller.ActsFor, Actor), "The posting is removed.");

    protected override async Task LoadAsync()
    {
        Postings = Paging.Take(await board.OpenAsync(Caller.ActsFor));
        earliest = await lots.EarliestStartAsync();
    }
}
