using System.Globalization;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Pages.Operator.Studies;

[Menu("Corrections", 35)]
internal sealed class IndexPage(CrrDb db, StudyStore book, WhatIfs whatIfs, ClearedMarkets cleared) : SitePage
{
    /// <summary>The markets that have cleared, the latest first.</summary>
    public List<MarketName> Markets { get; private set; } = [];

    public List<MarketName> Published { get; private set; } = [];

    public Paged<Study> Studies { get; private set; } = Paged<Study>.Empty;

    public IActionResult OnGetTemplate() =>
        Download.Csv(
            "outages",
            new Table(
                ["branch"],
                [
                    ["BRANCH_NAME"],
                ]
            ).AsExample()
        );

    public Task<IActionResult> OnPostWhatIfAsync(string? market, IFormFile? outages, string? percent) =>
        TryAsync(async () =>
        {
            var derate = decimal.TryParse(
                percent ?? "0",
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var given
            )
                ? given / 100
                : throw new BadInputException("derate", $"expected a percentage such as 5, not '{percent}'");
            return Done(
                "The what-if is queued.",
                $"/study/{(await whatIfs.RequestAsync(Named(market), outages?.Read(), derate, Actor)).Id}"
            );
        });

    public Task<IActionResult> OnPostCorrectAsync(string? market) =>
        TryAsync(async () =>
            await cleared.PublicationAsync(Named(market)) is null
                ? throw new BadInputException(
                    FaultCodes.WrongState,
                    Named(market).Title,
                    "its results are not published; until they are, reject them instead"
                )
                : Redirect($"/operator/studies/revisions/{Named(market)}")
        );

    protected override async Task LoadAsync()
    {
        Studies = await Paging.TakeAsync(book.Of(participant: null));
        Markets = await db.Set<ClearingRun>()
            .GroupBy(run => run.Market)
            .OrderByDescending(runs => runs.Min(run => run.At))
            .Select(runs => runs.Key)
            .ToListAsync();
        var causes = await db.Set<Publication>().Select(publication => publication.Cause).ToHashSetAsync();
        Published = Markets.FindAll(market => causes.Contains(market.ToString()));
    }

    private static MarketName Named(string? market) =>
        MarketName.TryParse(market, out var name)
            ? name
            : throw new BadInputException("market", "choose one that has cleared");
}
