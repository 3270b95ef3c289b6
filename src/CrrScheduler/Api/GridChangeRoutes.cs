using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Merchant;
using CrrScheduler.Operations.AfterMarket.GridChanges;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Web;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Api;

internal sealed class GridChangeRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Public.MapGet("/retired-nodes", async (RetirementDesk desk, Paging paging) =>
                paging.Take(await desk.AllAsync())
            )
            .WithSummary("The mapping from each retired node to its replacement.");
        api.Operator.MapGet("/retirements/neighbours", async (RetirementDesk desk, Paging paging, string node) =>
                paging.Take(await desk.ProposeAsync(node))
            )
            .WithSummary("The biddable nodes, the electrically nearest first.");
        api.Operator.MapPost("/retirements", (RetirementDesk desk, Caller caller, RetirementRequest body) =>
                desk.ConfirmAsync(
                    body.Node,
                    body.Replacement,
                    body.Month,
                    body.GridChanged,
                    caller.Because(body.Reason)
                )
            )
            .WithSummary("Retires a node from the start of a month, and publishes the mapping.");
        api.Operator.MapGet("/upgrades", async (MerchantDesk desk, Paging paging) => paging.Take(await desk.AllAsync()))
            .WithSummary("Merchant upgrades, waiting or run.");
        api.Operator.MapPut(
                "/upgrades/{name}",
                (MerchantDesk desk, Caller caller, [AsParameters] UpgradeForm form, Upload upload) =>
                    form.RegisterAsync(desk, [upload.File], caller.Because(form.Reason))
            )
            .WithSummary("Registers an upgrade, from a zip of the upgraded model and the sponsor's nominations.csv.");
        api.Operator.MapPost(
                "/upgrades/{name}/withdraw",
                (MerchantDesk desk, Caller caller, string name, Because body) =>
                    desk.WithdrawAsync(name, caller.Because(body.Reason))
            )
            .WithSummary("Withdraws an upgrade that has not run.");
    }

    internal sealed record RetirementRequest(
        string Node,
        string Replacement,
        ProcessId Month,
        string Reason,
        bool GridChanged = false
    );
}

/// <summary>An upgrade as a page's form or a route's query gives it.</summary>
internal sealed record UpgradeForm(
    string? Name,
    string? Sponsor,
    string? Energised,
    int LifeYears,
    string? Reason,
    UpgradeKind Kind = UpgradeKind.Merchant,
    string? Generator = null,
    decimal GeneratorMw = 0
)
{
    public Task RegisterAsync(MerchantDesk desk, IEnumerable<InputFile> upload, Decision decision)
    {
        var folder = UploadedFolder.Of(upload);
        var energised = LocalDatePattern.Iso.Parse(Energised ?? "").TryGetValue(default, out LocalDate day)
            ? day
            : throw new BadInputException("energised", "expected a date such as 2027-05-08");
        var nominations = folder.Find("nominations.csv")
            ?? throw new BadInputException("nominations.csv", "there is no such file in the upload");
        return desk.RegisterAsync(
            new Upgrade(Name ?? "", Sponsor ?? "", Kind, energised, LifeYears, Generator, GeneratorMw),
            ModelFiles.Read(new FileSet(folder.Files.Where(file => file != nominations))),
            nominations,
            decision
        );
    }
}
