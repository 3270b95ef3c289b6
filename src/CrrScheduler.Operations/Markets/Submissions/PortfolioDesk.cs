using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Submissions;

/// <summary>The one way in for orders, from a page, the API, a command or a simulated participant.</summary>
internal sealed class PortfolioDesk(
    CrrDb db,
    FileStore files,
    MarketWindows windows,
    PortfolioCheck check,
    SubmissionLog log
)
{
    private const int LongestName = 60;

    /// <summary>
    /// Accepts a portfolio whole or not at all. It replaces the one of the same name; sent twice, it has one receipt.
    /// </summary>
    public Task<Portfolio> SubmitAsync(
        MarketName market,
        string participant,
        string name,
        InputFile file,
        string actor
    ) => windows.WhileOpenAsync(market.Process, market.WindowStep, participant, async arrived =>
        {
            var portfolio = await check.CheckAsync(market, participant, Named(name), file);
            BadInputException.ThrowIfAny(FaultCodes.PortfolioRefused, portfolio.Faults);
            return await AddAsync(
                market,
                participant,
                Named(name),
                PortfolioState.Submitted,
                portfolio,
                actor,
                arrived
            );
        });

    /// <summary>Keeps readable orders for later, whatever rules they break. A submitted version stays in force.</summary>
    public Task<Portfolio> DraftAsync(
        MarketName market,
        string participant,
        string name,
        InputFile file,
        string actor
    ) => windows.WhileOpenAsync(market.Process, market.WindowStep, participant, async arrived =>
        {
            var portfolio = await check.CheckAsync(market, participant, Named(name), file);
            BadInputException.ThrowIfAny(portfolio.Unreadable);
            return await AddAsync(market, participant, Named(name), PortfolioState.Draft, portfolio, actor, arrived);
        });

    /// <summary>Withdraws the submitted version and the draft of a name.</summary>
    public Task<Portfolio> RetractAsync(MarketName market, string participant, string name, string actor) =>
        windows.WhileOpenAsync(market.Process, market.WindowStep, participant, async arrived =>
        {
            var live = (await VersionsAsync(market, participant, Named(name))).FindAll(IsLive);
            if (live.Count == 0)
                throw new BadInputException(
                    FaultCodes.NothingToChange,
                    $"portfolio {name}",
                    $"{participant} has none of this name in {market.Title}"
                );
            if (live.Find(version => version.State == PortfolioState.Submitted) is { } submitted)
                await log.RetractedAsync(ReceiptOf(submitted), "retract-portfolio", actor, arrived);
            else
                log.Note(actor, "retract-portfolio", $"{market}/{participant}/{Named(name)}");
            live.ForEach(version => End(version, PortfolioState.Retracted));
            return live[^1];
        });

    /// <summary>Every version of a participant's portfolios in a market, the newest first.</summary>
    public Task<List<Portfolio>> HistoryAsync(MarketName market, string participant) =>
        db.Set<Portfolio>()
            .AsNoTracking()
            .Where(each => each.Market == market && each.Participant == participant)
            .OrderByDescending(each => each.ReceivedAt)
            .ThenByDescending(each => each.Version)
            .ToListAsync();

    private static Receipt ReceiptOf(Portfolio sent) =>
        new(
            sent.Market.Process,
            sent.Market.WindowStep,
            sent.Participant,
            sent.Version,
            sent.Hash,
            sent.Orders == 1 ? "1 order" : $"{sent.Orders:N0} orders"
        )
        {
            Portfolio = sent.Name,
        };

    private static bool IsLive(Portfolio version) => version.State is PortfolioState.Submitted or PortfolioState.Draft;

    // A former draft must never read as the receipt of a submission.
    private static void End(Portfolio version, PortfolioState how) =>
        version.State = version.State == PortfolioState.Draft ? PortfolioState.Discarded : how;

    private static string Named(string name) =>
        name.Trim() is { Length: > 0 and <= LongestName } trimmed && !trimmed.Any(char.IsControl)
            ? trimmed
            : throw new BadInputException("portfolio name", $"expected 1 to {LongestName} characters on one line");

    internal async Task<Portfolio> AddAsync(
        MarketName market,
        string participant,
        string name,
        PortfolioState state,
        CheckedPortfolio portfolio,
        string actor,
        Instant arrived
    )
    {
        var hash = await files.PutAsync(portfolio.Content);
        var versions = await VersionsAsync(market, participant, name);
        if (versions.Find(version => version.State == state && version.Hash == hash) is { } same)
            return same;

        foreach (
            var earlier in versions.Where(version => version.State == state || version.State == PortfolioState.Draft)
        )
            End(earlier, PortfolioState.Replaced);
        // Only one version can be submitted at a time, so the old one must give way first.
        await db.SaveChangesAsync();

        var added = db.Add(
            new Portfolio
            {
                Market = market,
                Participant = participant,
                Name = name,
                Version = versions.Count + 1,
                State = state,
                Hash = hash,
                Orders = portfolio.Orders,
                Exposure = portfolio.Exposure,
                SubmittedBy = actor,
                ReceivedAt = arrived,
            }
        ).Entity;
        if (state == PortfolioState.Draft)
            log.Note(actor, "draft-portfolio", $"{market}/{participant}/{name}", hash);
        else
            await log.AcceptedAsync(ReceiptOf(added), "submit-portfolio", actor, arrived);
        return added;
    }

    private Task<List<Portfolio>> VersionsAsync(MarketName market, string participant, string name) =>
        db.Set<Portfolio>()
            .Where(each => each.Market == market && each.Participant == participant && each.Name == name)
            .OrderBy(each => each.Version)
            .ToListAsync();
}
