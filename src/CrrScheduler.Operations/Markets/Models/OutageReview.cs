using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Models;

/// <summary>Which planned outages a period's model applies: those that the rules select, with the operator's changes.</summary>
internal sealed class OutageReview(CrrDb db, MarketInputs inputs, AuditLog audit)
{
    /// <param name="planned">A list other than the one in force.</param>
    public async Task<IReadOnlyList<PlannedOutage>> SelectedAsync(
        ProcessId process,
        MarketPeriod period,
        IReadOnlyList<PlannedOutage>? planned = null
    )
    {
        planned ??= await inputs.OutagesAsync();
        var term = (await inputs.CalendarAsync()).TermOf(period);
        if (process.IsAnnual)
            return OutageSelection.ForSeason(planned, term);

        // A choice about an outage that has since left the list is moot.
        var choices = (
            await db.Set<OutageChoice>().AsNoTracking().Where(choice => choice.Process == process).ToListAsync()
        )
            .Where(choice => planned.Any(outage => outage.Id == choice.Outage && outage.Term.Overlaps(term)))
            .ToLookup(choice => choice.Applied, choice => choice.Outage);
        return OutageSelection.ForMonth(
            planned,
            term,
            await inputs.RulesAsync(),
            new OutageChanges([.. choices[true]], [.. choices[false]])
        );
    }

    /// <summary>Every planned outage that touches the process's term, and whether a model made now would apply it.</summary>
    public async Task<IReadOnlyList<ListedOutage>> ListAsync(ProcessId process)
    {
        var applied = new HashSet<string>();
        foreach (var period in (await inputs.CalendarAsync()).PeriodsOf(process))
            applied.UnionWith((await SelectedAsync(process, period)).Select(outage => outage.Id));
        var chosen = await db.Set<OutageChoice>()
            .Where(choice => choice.Process == process)
            .Select(choice => choice.Outage)
            .ToListAsync();
        return
        [
            .. from outage in await inputs.OutagesAsync()
            where outage.Term.Overlaps(process.Term)
            orderby outage.Term.Start
            select new ListedOutage(
                outage.Id,
                outage.Branch,
                outage.Term.Start,
                outage.Term.End,
                OutageSelection.DaysOut([outage], process.Term),
                applied.Contains(outage.Id),
                chosen.Contains(outage.Id)
            ),
        ];
    }

    /// <summary>Whether the version that applies the outages is out, after which only a reissue changes them.</summary>
    public Task<bool> IsReleasedAsync(ProcessId process)
    {
        var version = ReleasedModels.VersionWithOutages(process);
        return db.Set<Release>().AnyAsync(release => release.Process == process && release.Version == version);
    }

    /// <summary>Adds an outage to a month's model or removes it, until version 2 is released.</summary>
    public Task ChooseAsync(ProcessId month, string outage, bool applied, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            if (!month.IsAnnual && await IsReleasedAsync(month))
                throw new BadInputException(
                    FaultCodes.TooLate,
                    month.Title,
                    "version 2 of the network model is released, so its outages cannot change without a reissue"
                );
            await RecordAsync(month, outage, applied, decision);
        });

    /// <summary>Makes a choice of each outage that is wanted otherwise than it is now: all of them, or none.</summary>
    /// <returns>How many those were.</returns>
    public Task<int> ChooseAsync(ProcessId month, IReadOnlyDictionary<string, bool> wanted, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var listed = await ListAsync(month);
            var changes = wanted
                .Where(wish => !listed.Any(outage => outage.Id == wish.Key && outage.Applied == wish.Value))
                .ToList();
            foreach (var (outage, applied) in changes)
                await ChooseAsync(month, outage, applied, decision);
            return changes.Count;
        });

    /// <summary>Why the outage file in force cannot be used, as when a newer base model lacks one of its branches.</summary>
    public async Task<IReadOnlyList<Fault>> FaultsAsync()
    {
        try
        {
            await inputs.OutagesAsync();
            return [];
        }
        catch (BadInputException refusal)
        {
            return refusal.Faults;
        }
    }

    internal async Task RecordAsync(ProcessId month, string outage, bool applied, Decision decision)
    {
        if (month.IsAnnual)
            throw new BadInputException(
                month.Title,
                "an annual model applies the outages that are marked long in the outage file"
            );
        if (!(await inputs.OutagesAsync()).Any(planned => planned.Id == outage && planned.Term.Overlaps(month.Term)))
            throw new BadInputException($"outage {outage}", $"no outage with this id is planned for {month.Title}");

        await db.Set<OutageChoice>()
            .Where(choice => choice.Process == month && choice.Outage == outage)
            .ExecuteDeleteAsync();
        db.Add(new OutageChoice(month, outage, applied));
        audit.Record(decision.Actor, applied ? "add-outage" : "remove-outage", $"{month}/{outage}", decision.Reason);
    }
}

/// <param name="Days">How many of its days are in the term.</param>
/// <param name="ByOperator">Whether an operator decided, rather than the rules.</param>
internal sealed record ListedOutage(
    string Id,
    string Branch,
    LocalDate Start,
    LocalDate End,
    int Days,
    bool Applied,
    bool ByOperator
);
