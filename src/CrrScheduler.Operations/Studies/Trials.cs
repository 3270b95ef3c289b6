using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Studies;

/// <summary>Tries a portfolio alone, on the released model and the published CRRs. No other order is in its cases.</summary>
internal sealed class Trials(
    FileStore files,
    MarketInputs inputs,
    PortfolioDesk desk,
    MarketCases cases,
    StudyStore book,
    IClock clock
)
{
    // One participant must not fill the queue that everyone shares.
    private const int MostWaiting = 3;

    /// <summary>Tries the newest version of a draft or submitted portfolio.</summary>
    public async Task<Study> RequestAsync(MarketName market, string participant, string name, string actor)
    {
        var portfolio = (await desk.HistoryAsync(market, participant)).Find(each =>
            each.Name == name && each.State is PortfolioState.Draft or PortfolioState.Submitted
        )
            ?? throw new BadInputException(
                FaultCodes.NothingToChange,
                $"portfolio {name}",
                $"{participant} has no draft or submitted portfolio of this name in {market.Title}"
            );
        if (await book.Of(participant).CountAsync(study => study.State == StudyState.Waiting) >= MostWaiting)
            throw new BadInputException(
                FaultCodes.WrongState,
                $"portfolio {name}",
                $"{MostWaiting} of your trials are still waiting; try again when one is done"
            );

        var stored = new Dictionary<string, string>();
        foreach (var (period, tou) in (await inputs.CalendarAsync()).SlotsOf(market.Process))
        {
            var alone = await cases.GatherAsync(market, period, tou, [portfolio]);
            if (alone.Bids.Count + alone.Nominations.Count > 0)
                stored[MarketTime.Slot(period, tou)] = await files.PutAsync(CaseFiles.Write(alone));
        }

        return await book.AddAsync(
            new Study
            {
                Kind = StudyKind.Trial,
                Market = market,
                Participant = participant,
                About = $"Portfolio {name}, version {portfolio.Version}",
                Cases = stored,
                RequestedBy = actor,
                RequestedAt = clock.GetCurrentInstant(),
            }
        );
    }
}
