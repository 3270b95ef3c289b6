using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Participant;

[Menu("Trials", 25)]
internal sealed class TrialsPage(Trials trials, StudyStore book, MarketWindows windows, PortfolioDesk desk) : SitePage
{
    public List<Portfolio> Portfolios { get; } = [];

    public Paged<Study> Studies { get; private set; } = Paged<Study>.Empty;

    public Task<IActionResult> OnPostAsync(string? market, string? portfolio) =>
        TryAsync(async () =>
        {
            var name = MarketName.TryParse(market, out var known)
                ? known
                : throw new BadInputException(FaultCodes.NotFound, "market", "there is no such market");
            return Done(
                "The trial is queued.",
                $"/study/{(await trials.RequestAsync(name, Participant.Id, portfolio ?? "", Actor)).Id}"
            );
        });

    protected override async Task LoadAsync()
    {
        Studies = await Paging.TakeAsync(book.Of(Participant.Id));
        Portfolios.Clear();
        foreach (
            var market in (await windows.OpenAsync())
                .Select(window => MarketSteps.MarketOf(window.Process, window.Name))
                .OfType<MarketName>()
        )
        {
            Portfolios.AddRange(
                (await desk.HistoryAsync(market, Participant.Id))
                    .Where(portfolio => portfolio.State is PortfolioState.Draft or PortfolioState.Submitted)
                    .DistinctBy(portfolio => portfolio.Name)
            );
        }
    }
}
