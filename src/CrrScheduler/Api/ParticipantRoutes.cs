using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class ParticipantRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Participant.MapGet(
                "/windows",
                async (OwnWindows windows, Caller caller, Paging paging, bool past = false) =>
                    paging.Take(
                        (await windows.OfAsync(caller.ParticipantId)).FindAll(each => past || !each.Window.IsPast)
                    )
            )
            .WithSummary("Your open and coming windows, with what you have submitted to each.");
        api.Participant.MapGet(
                "/limits/{process}",
                async (OwnLimits limits, Caller caller, ProcessId process, Paging paging) =>
                    paging.Take(await limits.OfAsync(process, caller.ParticipantId))
            )
            .WithSummary("Your eligible quantities and tier limits, with their terms and what remains.");
        MapLoad(api.Participant.MapGroup("/load/{process}"));
        MapAwards(api.Participant.MapGroup("/markets/{market}"));

        api.Participant.MapGet("/models", async (ModelDownloads models, Paging paging) =>
                paging.Take(await models.AllAsync())
            )
            .WithSummary("The released network models.");
        api.Participant.MapGet(
                "/models/{process}/{version}/{period}/{tou}",
                async (
                    ModelDownloads models,
                    Caller caller,
                    ProcessId process,
                    string version,
                    MarketPeriod period,
                    string tou,
                    bool current = false
                ) =>
                {
                    var (name, files) = await models.TakeAsync(
                        process,
                        version,
                        period,
                        Typed.Keyword<TimeOfUse>("tou", tou),
                        caller.ParticipantId,
                        caller.Actor,
                        current
                    );
                    return Download.Zip(name, files);
                }
            )
            .WithSummary(
                "A network model as a zip file, for those who signed the non-disclosure agreement. Its fixed CRRs are those at its release, or with `current` today's."
            );
    }

    private static void MapLoad(RouteGroupBuilder load)
    {
        load.MapGet("/template.csv", async (OwnLoad own, Caller caller, ProcessId process) =>
                Download.Csv($"load-{process}-template", await own.TemplateAsync(process, caller.ParticipantId))
            )
            .WithSummary("The hours and columns that your load file needs.");
        load.MapPost("", (LoadDesk desk, Submission by, ProcessId process, Upload upload) =>
                by.OnLoadAsync(process, () =>
                    desk.SubmitAsync(process, by.Caller.ParticipantId, [upload.File], by.Caller.Actor)
                )
            )
            .WithSummary("Submits hourly load in place of your earlier file. The answer is the receipt.");
        load.MapGet("", async (OwnLoad own, Caller caller, ProcessId process, VersionTag tag) =>
                tag.Of(await own.ReceiptAsync(process, caller.ParticipantId))
            )
            .WithSummary("The receipt of the load that stands.");
        load.MapGet("/load.csv", async (OwnLoad own, Caller caller, ProcessId process) =>
                Download.Of(await own.FileAsync(process, caller.ParticipantId))
            )
            .WithSummary("The load that stands, as it was understood.");
    }

    private static void MapAwards(RouteGroupBuilder market)
    {
        market
            .MapGet("/awards", async (OwnAwards awards, Caller caller, MarketName market, Paging paging) =>
                paging.Take(await awards.OfAsync(market, caller.ParticipantId))
            )
            .WithSummary("What became of each of your orders, once the results are published.");
        market
            .MapGet("/awards.csv", async (OwnAwards awards, Caller caller, MarketName market) =>
                Download.Csv($"{market}-awards", OwnAwards.TableOf(await awards.OfAsync(market, caller.ParticipantId)))
            )
            .WithSummary("The same, whole, as CSV.");
        market
            .MapGet("/cuts", async (OwnAwards awards, Caller caller, MarketName market, Paging paging) =>
                paging.Take(await awards.CutsAsync(market, caller.ParticipantId))
            )
            .WithSummary("For each of your orders that was cut, why: the limits that bound it and its share of each.");
    }
}
