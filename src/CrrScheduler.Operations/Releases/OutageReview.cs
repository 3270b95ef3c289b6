using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Releases;

/// <summary>Which planned outages a period's model applies: those that the rules select, with the operator's changes.</summary>
public sealed class OutageReview(CrrDb db, MarketInputs inputs, AuditLog audit)
{
    public async Task<IReadOnlyList<PlannedOutage>> SelectedAsync(ProcessId process, MarketPeriod period)
    {
        var (planned, term) = (await inputs.OutagesAsync(), (await inputs.CalendarAsync()).TermOf(period));
        if (process.IsAnnual)
            return OutageSelection.ForSeason(planned, term);

        // A choice about an outage that has since left the list is moot.
        var choices = (await db.Set<OutageChoice>().AsNoTracking().Where(choice => choice.Process == process).ToListAsync())
            .Where(choice => planned.Any(outage => outage.Id == choice.Outage && outage.Term.Overlaps(term)))
            .ToLookup(choice => choice.Applied, choice => choice.Outage);
        return OutageSelection.ForMonth(planned, term, await inputs.RulesAsync(), new OutageChanges([.. choices[true]], [.. choices[false]]));
    }

    /// <summary>Adds an outage to a month's model or removes it, until version 2 is released.</summary>
    public Task ChooseAsync(ProcessId month, string outage, bool applied, Decision decision) => db.AloneAsync(async () =>
    {
        if (month.IsAnnual)
            throw new BadInputException(month.Title, "an annual model applies the outages that are marked long in the outage file");
        if (await db.Set<Release>().AnyAsync(release => release.Process == month && release.Version == Steps.FnmV2))
            throw new BadInputException(month.Title, "version 2 of the network model is released, so its outages cannot change");
        if (!(await inputs.OutagesAsync()).Any(planned => planned.Id == outage && planned.Term.Overlaps(month.Term)))
            throw new BadInputException($"outage {outage}", $"no outage with this id is planned for {month.Title}");

        await db.Set<OutageChoice>().Where(choice => choice.Process == month && choice.Outage == outage).ExecuteDeleteAsync();
        db.Add(new OutageChoice(month, outage, applied));
        audit.Record(decision.Actor, applied ? "add-outage" : "remove-outage", $"{month}/{outage}", decision.Reason);
    });
}
