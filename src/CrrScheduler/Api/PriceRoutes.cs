using CrrScheduler.Calendar;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Api;

internal sealed class PriceRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Public.MapGet("/auction-prices", (AuctionPrices prices) => prices.PublishedAsync())
            .WithSummary("The auctions whose prices are published, latest first.");
        api.Public.MapGet("/auction-prices/{market}", async (AuctionPrices prices, MarketName market) =>
                Download.Csv($"CRR_CLEARING_{market}", await prices.ReportAsync(market))
            )
            .WithSummary("An auction's prices, as CSV in the columns of OASIS's CRR_CLEARING report.");
        api.Public.MapGet(
                "/markets/{market}/option-prices",
                async (OptionPrices prices, MarketName market, Paging paging) =>
                    paging.Take(await prices.OfAsync(market))
            )
            .WithSummary("The price of each path on which a published auction bought or sold options.");
        api.Public.MapGet("/templates/day-ahead-prices", () =>
                Download.Csv("day-ahead-prices", DayAheadFile.Template.AsExample())
            )
            .WithSummary("A template for day-ahead prices.");
        api.Public.MapGet("/templates/auction-prices", () =>
                Download.Csv("auction-prices", ClearingPriceFile.Template.AsExample())
            )
            .WithSummary("A template for earlier auctions' prices.");

        api.Operator.MapPost("/auction-prices", async (AuctionPrices prices, Upload upload, Caller caller) =>
                (await prices.ImportAsync([upload.File], caller.Actor)).Select(each => new ImportedPrices(
                    each.Market,
                    each.Term.Start,
                    each.Term.End,
                    each.Tou,
                    each.Prices.Count
                ))
            )
            .WithSummary("Imports earlier auctions' prices from a CRR_CLEARING file, for credit.");
        api.Operator.MapGet("/day-ahead-prices", (DayAheadPrices prices) => prices.CoverageAsync())
            .WithSummary("Which months have day-ahead prices.");
        api.Operator.MapPost(
                "/day-ahead-prices",
                (DayAheadPrices prices, Upload upload, Caller caller, string? correct) =>
                    prices.AddAsync([upload.File], caller.Actor, correct)
            )
            .WithSummary("Adds a PRC_LMP file. With a reason in `correct`, it replaces stored prices that differ.");
    }

    internal sealed record ImportedPrices(string Market, LocalDate Start, LocalDate End, TimeOfUse Tou, int Locations);
}
