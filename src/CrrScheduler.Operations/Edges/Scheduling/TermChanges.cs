using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Where a new calendar would change what a CRR is: its zone, its season, or the hours of its time of use.</summary>
internal sealed class TermChanges(MarketCalendar before, MarketCalendar after)
{
    private const int MostNamed = 6;

    /// <summary>Participants have acted on the terms of a process that has begun, so those stay as they are.</summary>
    public IEnumerable<string> Refusals(IReadOnlyCollection<ProcessId> begun)
    {
        if (begun.Count > 0 && before.Zone.Id != after.Zone.Id)
        {
            yield return $"the zone cannot change from {before.Zone.Id} to {after.Zone.Id} once a process has begun";
            yield break;
        }

        foreach (var process in begun.OrderBy(process => process.ToString(), StringComparer.Ordinal))
        {
            if (process.IsAnnual && SeasonsDiffer(process.Year))
                yield return $"it changes the seasons of {process.Title}, which has begun";
            if (
                before
                    .HoursOf(process.Term)
                    .Except(after.HoursOf(process.Term))
                    .Select(hour => hour.Date)
                    .Distinct()
                    .ToList()
                is [var day, ..]
            )
                yield return $"it changes the on-peak hours of {process.Title}, which has begun, first on {day:d MMMM uuuu}";
        }
    }

    /// <summary>
    /// Long-term CRRs reach ten years ahead, and must not rule out every new holiday: those changes are only flagged.
    /// </summary>
    public IEnumerable<string> Warnings(IReadOnlyList<Term> issued)
    {
        var months = (
            from term in issued
            from year in Enumerable.Range(term.Start.Year, term.End.Year - term.Start.Year + 1)
            from month in Enumerable.Range(1, 12)
            where term.Overlaps(ProcessId.Monthly(year, month).Term)
            select ProcessId.Monthly(year, month)
        )
            .Distinct()
            .OrderBy(month => month.Term.Start)
            .ToList();
        var changed = months.FindAll(month => !before.HoursOf(month.Term).SequenceEqual(after.HoursOf(month.Term)));
        if (changed.Count > 0)
        {
            var named = string.Join(", ", changed.Take(MostNamed).Select(month => month.Title));
            var more = changed.Count > MostNamed ? $" and {changed.Count - MostNamed} more months" : "";
            yield return $"CRRs already issued will be paid for other hours in {named}{more}.";
        }

        if (months.Select(month => month.Year).Distinct().Where(SeasonsDiffer).ToList() is [var first, ..])
            yield return $"The seasons change from {first}, for which CRRs are already issued. Those keep their terms.";
    }

    private bool SeasonsDiffer(int year) =>
        !before.SeasonsOf(year).Select(before.TermOf).SequenceEqual(after.SeasonsOf(year).Select(after.TermOf));
}
