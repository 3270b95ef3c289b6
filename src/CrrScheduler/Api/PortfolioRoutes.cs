using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

/// <summary>A portfolio's name is in the query, because a path cannot carry every name.</summary>
internal sealed class PortfolioRoutes : IApiRoutes
{
    private const string Main = "main";

    public void Map(ApiGroups api)
    {
        var market = api.Participant.MapGroup("/markets/{market}");
        market
            .MapGet("/template.csv", (MarketName market) => Download.Of(OwnPortfolios.Template(market)))
            .WithSummary("A portfolio file to fill in, with example rows that are never taken for orders.");
        market
            .MapPost(
                "/checks",
                async (PortfolioCheck check, Caller caller, MarketName market, OrdersBody body, string name = Main) =>
                {
                    var found = await body.SendAsync(file =>
                        check.CheckAsync(market, caller.ParticipantId, name.Trim(), file)
                    );
                    return new Validation(
                        found.Faults.Count == 0,
                        found.Orders,
                        body.Placed(found.Faults),
                        found.Exposure,
                        found.Warnings
                    );
                }
            )
            .WithSummary("Holds orders to the rules, and keeps nothing.");
        market
            .MapPost(
                "/portfolios",
                (PortfolioDesk desk, Submission by, MarketName market, OrdersBody body, string name = Main) =>
                    by.OnPortfolioAsync(market, name, () =>
                        body.SendAsync(file =>
                            desk.SubmitAsync(market, by.Caller.ParticipantId, name, file, by.Caller.Actor)
                        )
                    )
            )
            .WithSummary(
                "Submits orders, as JSON or as a file, in place of the portfolio of that name. The answer is the receipt."
            );
        market
            .MapDelete("/portfolios", (PortfolioDesk desk, Submission by, MarketName market, string name) =>
                by.OnPortfolioAsync(market, name, () =>
                    desk.RetractAsync(market, by.Caller.ParticipantId, name, by.Caller.Actor)
                )
            )
            .WithSummary("Retracts a portfolio, with its draft.");
        market
            .MapPost(
                "/drafts",
                (PortfolioDesk desk, Submission by, MarketName market, OrdersBody body, string name = Main) =>
                    by.OnDraftAsync(market, name, () =>
                        body.SendAsync(file =>
                            desk.DraftAsync(market, by.Caller.ParticipantId, name, file, by.Caller.Actor)
                        )
                    )
            )
            .WithSummary("Keeps orders as a draft, which is never cleared.");
        market
            .MapPost(
                "/drafts/{version}/submit",
                (PortfolioEditor editor, Submission by, MarketName market, int version, string name = Main) =>
                    by.OnPortfolioAsync(market, name, () =>
                        editor.SubmitDraftAsync(market, by.Caller.ParticipantId, name, version, by.Caller.Actor)
                    )
            )
            .WithSummary("Submits the draft, provided that it is still this version.");
        market
            .MapDelete("/drafts", (PortfolioEditor editor, Submission by, MarketName market, string name) =>
                by.OnDraftAsync(market, name, () =>
                    editor.DiscardDraftAsync(market, by.Caller.ParticipantId, name, by.Caller.Actor)
                )
            )
            .WithSummary("Discards a draft. What is submitted stands.");
        market
            .MapGet("/portfolios", async (PortfolioDesk desk, Caller caller, MarketName market, Paging paging) =>
                paging.Take(await desk.HistoryAsync(market, caller.ParticipantId))
            )
            .WithSummary("Every version of your portfolios, the newest first.");
        market
            .MapGet(
                "/orders",
                async (
                    OwnPortfolios own,
                    Caller caller,
                    MarketName market,
                    Paging paging,
                    VersionTag tag,
                    int? version,
                    string name = Main
                ) =>
                    paging.Take(
                        await own.OrdersAsync(tag.Of(await own.GetAsync(market, caller.ParticipantId, name, version)))
                    )
            )
            .WithSummary("A portfolio's orders: those submitted, unless a version is named.");
        market
            .MapGet(
                "/orders.csv",
                async (
                    OwnPortfolios own,
                    Caller caller,
                    MarketName market,
                    VersionTag tag,
                    int? version,
                    string name = Main
                ) =>
                    Download.Of(
                        await own.FileAsync(tag.Of(await own.GetAsync(market, caller.ParticipantId, name, version)))
                    )
            )
            .WithSummary("The file whose SHA-256 is on the receipt.");
    }

    /// <param name="Exposure">The credit exposure of these bids alone. Null for nominations.</param>
    internal sealed record Validation(
        bool Valid,
        int Orders,
        IReadOnlyList<Fault> Faults,
        decimal? Exposure,
        IReadOnlyList<string> Warnings
    );
}
