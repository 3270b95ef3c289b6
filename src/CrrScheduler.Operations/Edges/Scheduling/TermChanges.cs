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
            var hours = before.HoursOf(process.Term).Zip(after.HoursOf(process.Term));
            if (hours.Where(hour => hour.First.Tou != hour.Second.Tou).Take(1).ToList() is [var (was, now)])
                yield return $"it changes the {(was.Tou.IsPeak() ? was : now).Tou.InWords()} hours of {process.Title}, which has begun, first on {was.Date:d MMMM uuuu}";
            else if (before.TimesOfUse.DefinitionIn(process.Year) != after.TimesOfUse.DefinitionIn(process.Year))
                yield return $"it changes the year from which the times of use of {process.Title} hold, and that has begun";
        }
    }

    /// <summary>A CRR keeps its hours, so their definition must stay in the calendar.</summary>
    public IEnumerable<string> Undefined(IEnumerable<TouHours> issued) =>
        from hours in issued.Except(after.TimesOfUse.Hours)
        select $"CRRs are issued in the {hours.Tou.InWords()} hours{(hours.From is { } year ? $" that hold from {year}" : "")}, "
            + "which it no longer defines; to change them, add a later year under times-of-use-from";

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
        var kept = before.TimesOfUse.Hours.Intersect(after.TimesOfUse.Hours).ToList();
        var changed = months.FindAll(month =>
        {
            var valid = kept.FindAll(hours => !(hours.From > month.Year));
            return before
                .HoursOf(month.Term)
                .Zip(after.HoursOf(month.Term))
                .Any(hour =>
                    hour.First.Start != hour.Second.Start
                    || valid.Exists(hours => hour.First.IsIn(hours) != hour.Second.IsIn(hours))
                );
        });
        if (changed.Count > 0)
        {
            var named = string.Join(", ", changed.Take(MostNamed).Select(month => month.Title));
            var more = changed.Count > MostNamed ? $" and {changed.Count - MostNamed} more months" : "";
            yield return $"CRRs already issued will be paid for other hours in {named}{more}.";
        }

        foreach (var year in after.TimesOfUse.Changes.Except(before.TimesOfUse.Changes))
            yield return $"From {year} the times of use are {string.Join(", ", after.TimesOfUse.In(year).Select(TimeOfUseNames.Name))}. "
                + "CRRs from earlier years' markets keep their hours.";
        if (after.TimesOfUse.Hours.Except(kept).Any())
            yield return "Post credit margins again: until then, CRRs in the new hours carry a whole day's margin.";
        if (months.Select(month => month.Year).Distinct().Where(SeasonsDiffer).ToList() is [var first, ..])
            yield return $"The seasons change from {first}, for which CRRs are already issued. Those keep their terms.";
    }

    private bool SeasonsDiffer(int year) =>
        !before.SeasonsOf(year).Select(before.TermOf).SequenceEqual(after.SeasonsOf(year).Select(after.TermOf));
}
