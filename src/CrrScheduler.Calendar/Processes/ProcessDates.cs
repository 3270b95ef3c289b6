using CrrScheduler.Calendar.Days;
using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>The times of one process's steps, each worked out once, since a step may be dated from another.</summary>
internal sealed class ProcessDates(Schedule schedule, ProcessId process)
{
    private readonly Dictionary<string, (Instant Start, Instant End)?> known = [];

    public ProcessId Process => process;

    public WorkingDays BusinessDays => schedule.BusinessDays;

    public LocalDate DateOf(Instant instant) => instant.InZone(schedule.Zone).Date;

    /// <summary>Null where the step is missing, is set on a day that its month lacks, or is dated from itself.</summary>
    public (Instant Start, Instant End)? TimeOf(string step)
    {
        // Until it is worked out it has no time, which ends a circle of steps that are dated from each other.
        if (known.TryAdd(step, null))
            known[step] = WorkOut(step);
        return known[step];
    }

    /// <summary>The steps that its time is counted from, directly or not, the nearest first.</summary>
    public List<string> DatedFrom(string step)
    {
        List<string> found = [];
        var next = new Queue<string>([step]);
        while (next.TryDequeue(out var later))
        {
            string?[] sources = schedule.TimingOf(process, later) switch
            {
                AtCloseOf close => [close.Window],
                OnDays days => [days.First.CountedFrom, days.Last.CountedFrom],
                _ => [],
            };
            foreach (var source in sources.OfType<string>().Except(found).ToList())
            {
                found.Add(source);
                next.Enqueue(source);
            }
        }

        return found;
    }

    private (Instant Start, Instant End)? WorkOut(string step) =>
        schedule.TimingOf(process, step) switch
        {
            AtCloseOf close when TimeOf(close.Window) is { } window => (window.End, window.End),
            OnDays days when days.First.For(this) is { } first && days.Last.For(this) is { } last => (
                schedule.Zone.WhenClockReaches(first.At(days.Starts)),
                schedule.Zone.WhenClockReaches(last.At(days.Ends))
            ),
            _ => null,
        };
}
