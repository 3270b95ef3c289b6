using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Releases;

/// <summary>Which planned outages a model applies. Lists are sorted by id.</summary>
public static class OutageSelection
{
    /// <summary>The outages of each branch that is out for enough of the month, with the operator's changes.</summary>
    /// <exception cref="BadInputException">A change names an outage that is not planned for the month.</exception>
    public static IReadOnlyList<PlannedOutage> ForMonth(
        IEnumerable<PlannedOutage> planned,
        Term month,
        MarketRules rules,
        OutageChanges? changes = null
    )
    {
        changes ??= OutageChanges.None;
        var inMonth = planned.Where(outage => outage.Term.Overlaps(month)).ToList();
        BadInputException.ThrowIfAny(
            changes
                .Added.Union(changes.Removed)
                .Except(inMonth.Select(outage => outage.Id))
                .Select(id => new Fault($"outage {id}", $"no outage with this id is planned for {month}"))
        );

        // A removed outage is not expected to happen, so its days do not count toward its branch's.
        var branches = inMonth.Where(outage => !changes.Removed.Contains(outage.Id)).GroupBy(outage => outage.Branch);
        return Sorted(
            branches.SelectMany(branch =>
                DaysOut(branch, month) >= rules.Outages.MinDays
                    ? branch
                    : branch.Where(outage => changes.Added.Contains(outage.Id))
            )
        );
    }

    /// <summary>An annual model keeps every line in, but for the outages marked long that touch its season.</summary>
    public static IReadOnlyList<PlannedOutage> ForSeason(IEnumerable<PlannedOutage> planned, Term season) =>
        Sorted(planned.Where(outage => outage.IsLong && outage.Term.Overlaps(season)));

    /// <summary>The days of the term that any of the outages covers.</summary>
    public static int DaysOut(IEnumerable<PlannedOutage> outages, Term term) =>
        Enumerable
            .Range(0, term.Days)
            .Select(term.Start.PlusDays)
            .Count(day => outages.Any(outage => outage.Term.Contains(day)));

    private static PlannedOutage[] Sorted(IEnumerable<PlannedOutage> outages) =>
        [.. outages.OrderBy(outage => outage.Id, StringComparer.Ordinal)];
}
