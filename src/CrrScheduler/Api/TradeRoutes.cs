using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class TradeRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Holders.MapGet("/board", async (BulletinBoard board, Caller caller, Paging paging) =>
                paging.Take(await board.OpenAsync(caller.ActsFor))
            )
            .WithSummary("What holders wish to buy and sell.");
        api.Participant.MapPost("/board", (BulletinBoard board, Caller caller, NewPosting body) =>
                board.PostAsync(caller.ParticipantId, body.Side, body.Lot, body.Note, caller.Actor)
            )
            .WithSummary("Posts a wish to buy or sell. It binds nobody.");
        api.Holders.MapDelete("/board/{id}", (BulletinBoard board, Caller caller, string id) =>
                board.RemoveAsync(id, caller.ActsFor, caller.Actor)
            )
            .WithSummary("Removes your posting. An operator may remove any.");

        api.Holders.MapGet("/trades", async (TradeDesk desk, Caller caller, Paging paging) =>
                paging.Take(await desk.ListAsync(caller.ActsFor))
            )
            .WithSummary("Your trades, the pending ones first. An operator sees everyone's.");
        api.Participant.MapGet("/tradable", async (TradeLots lots, Caller caller, Paging paging) =>
                paging.Take(await lots.TradableAsync(caller.ParticipantId))
            )
            .WithSummary("What you could trade now, by path and term.");
        api.Participant.MapPost("/trades", (TradeDesk desk, Caller caller, Proposal body) =>
                desk.ProposeAsync(caller.ParticipantId, body.Side, body.Counterparty, body.Lot, caller.Actor)
            )
            .WithSummary("Proposes a trade in which you buy or sell.");
        api.Participant.MapPost("/trades/{id}/confirm", (TradeDesk desk, Caller caller, string id) =>
                desk.ConfirmAsync(id, caller.ParticipantId, caller.Actor)
            )
            .WithSummary("Completes a trade that was proposed to you, if both sides pass their checks.");
        api.Participant.MapPost("/trades/{id}/cancel", (TradeDesk desk, Caller caller, string id) =>
                desk.CancelAsync(id, caller.ParticipantId, caller.Actor)
            )
            .WithSummary("Withdraws or declines a pending trade.");
    }

    internal sealed record NewPosting(Side Side, Lot Lot, string Note = "");

    internal sealed record Proposal(Side Side, string Counterparty, Lot Lot);
}
