using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class DeskRoutes : IApiRoutes
{
    private const string Main = "main";

    public void Map(ApiGroups api)
    {
        MapNotices(api.Operator.MapGroup("/notices"));
        MapMarkets(api.Operator.MapGroup("/markets/{market}"));
        api.Operator.MapGet(
                "/submissions/{process}/{window}",
                async (WindowSubmissions submissions, Paging paging, ProcessId process, string window) =>
                    paging.Take(await submissions.OfAsync(await submissions.WindowAsync(Step.KeyOf(process, window))))
            )
            .WithSummary("Who has submitted in a window, and who may and has not.");
        api.Operator.MapGet("/approvals", (SecondPerson secondPerson) => secondPerson.WaitingAsync())
            .WithSummary("What waits for a second person, who confirms by making the same request.");
        api.Operator.MapPost("/approvals/decline", (SecondPerson secondPerson, Caller caller, Declined body) =>
                secondPerson.DeclineAsync(body.Kind, body.Subject, caller.Because(body.Reason))
            )
            .WithSummary("Declines what waits for a second person.");
    }

    private static void MapNotices(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (MarketNotices notices, Paging paging) => paging.TakeAsync(notices.Sent))
            .WithSummary("The notices that operators wrote, the newest first.");
        routes
            .MapPost("/preview", (MarketNotices notices, NoticeDraft body) => notices.PreviewAsync(body))
            .WithSummary("A market notice as it would go out, and whom it would reach. Nothing is sent.");
        routes
            .MapPost("", (MarketNotices notices, Caller caller, ConfirmedNotice body) =>
                notices.SendAsync(
                    new NoticeDraft(body.Subject, body.Body, body.Audience, body.Participants),
                    body.Token,
                    caller.Actor
                )
            )
            .WithSummary("Sends the notice that the preview's token names.");
    }

    private static void MapMarkets(RouteGroupBuilder routes)
    {
        routes
            .MapPost(
                "/portfolios/{participant}/checks",
                (EnteredOrders orders, MarketName market, string participant, OrdersBody body, string name = Main) =>
                    body.SendAsync(file =>
                        orders.CheckAsync(new OrdersToEnter(market, participant, name, file, MayReplace: false))
                    )
            )
            .WithSummary("Holds orders for a participant to the rules, and keeps nothing.");
        routes
            .MapPost(
                "/portfolios/{participant}",
                (
                    EnteredOrders orders,
                    Caller caller,
                    MarketName market,
                    string participant,
                    OrdersBody body,
                    string reason,
                    string name = Main,
                    bool replace = false
                ) =>
                    body.SendAsync(file =>
                        orders.SubmitAsync(
                            new OrdersToEnter(market, participant, name, file, replace),
                            caller.Because(reason)
                        )
                    )
            )
            .WithSummary(
                "Submits orders for a participant, which is told. A portfolio of that name gives way only with replace."
            );
        routes
            .MapDelete(
                "/portfolios/{participant}",
                (
                    EnteredOrders orders,
                    Caller caller,
                    MarketName market,
                    string participant,
                    string name,
                    string reason
                ) => orders.RetractAsync(market, participant, name, caller.Because(reason))
            )
            .WithSummary("Retracts a participant's portfolio, and tells it.");
        routes
            .MapGet("/cancellation", (MarketCancellations cancellations, MarketName market) =>
                cancellations.PreviewAsync(market)
            )
            .WithSummary("What skipping or cancelling the market would do.");
        routes
            .MapPost(
                "/cancellation",
                (MarketCancellations cancellations, Caller caller, MarketName market, ReviewRoutes.Consent body) =>
                    cancellations.CancelAsync(market, body.Token, caller.Because(body.Reason))
            )
            .WithSummary("Skips or cancels an unpublished market for good. The reason is published.");
        routes
            .MapPost("/annulment", (Annulments annulments, Caller caller, MarketName market, Because body) =>
                annulments.RequestAsync(market, caller.Because(body.Reason))
            )
            .WithSummary("Works out a correction that takes back every award of a published market.");
    }

    internal sealed record ConfirmedNotice(
        string Subject,
        string Body,
        NoticeAudience Audience,
        string Token,
        string[]? Participants = null
    );

    internal sealed record Declined(ActKind Kind, string Subject, string Reason);
}
