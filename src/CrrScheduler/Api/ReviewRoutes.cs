using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class ReviewRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Operator.MapGet("/results", async (MarketReports reports, Paging paging) =>
                paging.Take(await reports.AllAsync())
            )
            .WithSummary("Every market that has cleared, published or not.");
        api.Operator.MapGet("/results/{market}", (MarketReports reports, MarketName market) => reports.OfAsync(market))
            .WithSummary("What to review before publishing, with the last period's figures.");
        api.Operator.MapGet(
                "/results/{market}/awards",
                async (OrderAwards awards, MarketName market, Paging paging, string? search) =>
                    paging.Take(await awards.OfAsync(market, search))
            )
            .WithSummary("Each order with what it was awarded, the most MW refused first.");
        api.Operator.MapGet(
                "/results/{market}/cases/{slot}",
                async (MarketReports reports, MarketName market, string slot) =>
                    Download.Zip($"{market}-{slot}", await reports.FilesAsync(market, slot))
            )
            .WithSummary("One clearing's case and awards, zipped.");
        api.Operator.MapPost(
                "/results/{market}/approve",
                (MarketReports reports, Caller caller, MarketName market, Consent body) =>
                    reports.ApproveAsync(market, body.Token, caller.Because(body.Reason))
            )
            .WithSummary("Approves the results that the report's token names.");
        api.Operator.MapPost(
                "/results/{market}/override",
                (ResultReview review, Caller caller, MarketName market, Consent body) =>
                    review.OverrideAsync(market, body.Token, caller.Because(body.Reason))
            )
            .WithSummary("Accepts the gate's findings that the report's findingsToken names.");
        api.Operator.MapPost(
                "/results/{market}/reject",
                (ResultReview review, Caller caller, MarketName market, Because body) =>
                    review.RejectAsync(market, caller.Because(body.Reason))
            )
            .WithSummary("Discards the results and holds the clearings.");
    }

    internal sealed record Consent(string Token, string Reason);
}
