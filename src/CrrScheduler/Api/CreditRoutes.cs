using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class CreditRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Participant.MapGet("/credit", (CreditPositions book, Caller caller) =>
                book.ReportAsync(caller.ParticipantId)
            )
            .WithSummary("Your collateral, holding requirement, debt, bid exposure and standing.");
        api.Holders.MapGet(
                "/margins",
                async (PostedMargins margins, Paging paging, string period, string tou, string? source, string? sink) =>
                    paging.Take(await margins.ListAsync(period, Typed.Keyword<TimeOfUse>("tou", tou), source, sink))
            )
            .WithSummary("Credit margins by path, for a period such as 2027_M03 and a tou such as on.");

        api.Operator.MapPost("/margins", (PostedMargins margins, Caller caller, Because body) =>
                margins.PostAsync(caller.Because(body.Reason))
            )
            .WithSummary("Posts margins from the stored day-ahead prices.");
        api.Operator.MapGet("/credit", async (CreditPositions book, Paging paging) =>
                paging.Take(await book.StandingsAsync())
            )
            .WithSummary("Every holder's standing at its last review.");

        var holder = api.Operator.MapGroup("/credit/{participant}");
        holder
            .MapGet("", (CreditPositions book, string participant) => book.ReportAsync(participant))
            .WithSummary("One holder's credit as it stands.");
        holder
            .MapPost("/collateral", (CreditDesk desk, Caller caller, string participant, CollateralChange body) =>
                desk.PostAsync(participant, body.Kind, body.Amount, body.Reference, caller.Because(body.Reason))
            )
            .WithSummary("Records collateral as received, returned or lapsed. A reference counts once.");
        holder
            .MapPost("/default", (CreditDesk desk, Caller caller, string participant, Because body) =>
                desk.DeclareDefaultAsync(participant, caller.Because(body.Reason))
            )
            .WithSummary("Declares a default.");
        holder
            .MapPost("/cure", (CreditDesk desk, Caller caller, string participant, Because body) =>
                desk.CureAsync(participant, caller.Because(body.Reason))
            )
            .WithSummary("Lifts a default.");
        holder
            .MapPost("/end-agreement", (CreditDesk desk, Caller caller, string participant, Because body) =>
                desk.EndAgreementAsync(participant, caller.Because(body.Reason))
            )
            .WithSummary("Takes a holder in default off the register.");
    }

    internal sealed record CollateralChange(CollateralKind Kind, decimal Amount, string Reference, string Reason);
}
