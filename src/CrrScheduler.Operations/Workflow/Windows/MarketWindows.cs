using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Workflow.Windows;

internal sealed class MarketWindows(CrrDb db, MarketInputs inputs, IClock clock)
{
    private Instant? _arrival;

    private IQueryable<Step> Ends =>
        db.Set<Step>().AsNoTracking().Where(step => step.Part == Window.OpenPart || step.Part == Window.ClosePart);

    public Task<List<Window>> AllAsync() => PairAsync(Ends);

    public async Task<List<Window>> OpenAsync()
    {
        var now = clock.GetCurrentInstant();
        return (await AllAsync()).FindAll(window => window.IsOpenAt(now));
    }

    public async Task<Window> GetAsync(ProcessId process, string name) =>
        (await PairAsync(Ends.Where(step => step.Process == process && step.Name == name))).SingleOrDefault()
        ?? throw new BadInputException(FaultCodes.NotFound, Step.KeyOf(process, name), "no such window is planned");

    /// <summary>
    /// Runs a participant's submission if it arrived in time. The closing step waits for it to commit, so whatever this
    /// acknowledges is in the clearing; once that step has run, nothing gets in.
    /// </summary>
    /// <param name="submit">Given the time of arrival.</param>
    public Task<T> WhileOpenAsync<T>(ProcessId process, string name, string participant, Func<Instant, Task<T>> submit)
    {
        var arrived = _arrival ?? clock.GetCurrentInstant();
        return db.WithParticipantLocksAsync([participant], async () =>
        {
            var window = await GetAsync(process, name);
            if (window.IsOpenAt(arrived))
                return await submit(arrived);

            var calendar = await inputs.CalendarAsync();
            var closed = window.HasClosed || arrived >= window.Closes;
            throw new BadInputException(
                closed ? FaultCodes.WindowClosed : FaultCodes.WindowNotOpen,
                window.Title,
                window switch
                {
                    { IsCancelled: true } => "the market is cancelled",
                    _ when closed => $"the window closed at {calendar.Format(window.Closes)}",
                    _ when arrived < window.Opens => $"the window opens at {calendar.Format(window.Opens)}",
                    _ => "the window has not opened yet, because its inputs are not published",
                }
            );
        });
    }

    /// <summary>
    /// For a request that reads under the participant's lock before it submits. Its submission counts as having arrived now, so
    /// that waiting for the lock cannot make it late.
    /// </summary>
    public async Task<T> AsOneArrivalAsync<T>(string participant, Func<Task<T>> request)
    {
        var outer = _arrival;
        _arrival ??= clock.GetCurrentInstant();
        try
        {
            return await db.WithParticipantLocksAsync([participant], request);
        }
        finally
        {
            _arrival = outer;
        }
    }

    private static async Task<List<Window>> PairAsync(IQueryable<Step> ends) =>
        [
            .. (await ends.ToListAsync())
                .GroupBy(step => step.Key)
                .Select(pair => new Window(
                    pair.Single(step => step.Part == Window.OpenPart),
                    pair.Single(step => step.Part == Window.ClosePart)
                ))
                .OrderBy(window => window.Opens)
                .ThenBy(window => window.Key, StringComparer.Ordinal),
        ];
}
