using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market.Load;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.Load;

/// <param name="ForecastMw">The highest hour that the LSE submitted. Null until it has.</param>
internal sealed record ForecastComparison(
    string Participant,
    string Lap,
    Mw CommissionMw,
    Mw? ForecastMw,
    bool Flagged
);

/// <summary>
/// Compares LSEs' monthly forecasts with the state energy commission's. A flag is for the operator, and refuses nothing.
/// </summary>
internal sealed class CommissionCheck(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    Roster roster,
    LoadDesk desk,
    AuditLog audit
)
{
    /// <summary>Replaces the commission's figures for the months that the file has.</summary>
    /// <returns>Those months.</returns>
    public Task<List<ProcessId>> LoadAsync(InputFile file, string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var laps = (await roster.AllAsync())
                .Where(each => each.Kind == ParticipantKind.Lse)
                .ToDictionary(lse => lse.Id, lse => lse.Laps);
            var forecasts = CommissionFile.Read(file, laps);
            var months = forecasts.Select(each => each.Month).Distinct().OrderBy(month => month.Term.Start).ToList();
            foreach (var month in months)
                await db.Set<CommissionForecast>().Where(each => each.Month == month).ExecuteDeleteAsync();
            db.AddRange(forecasts);
            audit.Record(
                actor,
                "set-commission-forecast",
                string.Join(' ', months),
                await files.PutAsync(file.Content)
            );
            return months;
        });

    /// <summary>The months that the commission has a forecast for, the latest first.</summary>
    public async Task<List<ProcessId>> MonthsAsync() =>
        [
            .. (
                await db.Set<CommissionForecast>().Select(each => each.Month).Distinct().ToListAsync()
            ).OrderByDescending(month => month.Term.Start),
        ];

    public async Task<List<ForecastComparison>> CompareAsync(ProcessId month)
    {
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        var comparisons = new List<ForecastComparison>();
        foreach (
            var theirs in await db.Set<CommissionForecast>()
                .AsNoTracking()
                .Where(each => each.Month == month)
                .OrderBy(each => each.Participant)
                .ThenBy(each => each.Lap)
                .ToListAsync()
        )
        {
            Mw? peak = null;
            if (
                await desk.LatestAsync(month, theirs.Participant) is { } submission
                && (await desk.ReadAsync(submission)).FirstOrDefault(series => series.Series == theirs.Lap) is { } load
            )
            {
                var measured = submission.Measured(calendar.PeriodsOf(month)[0], calendar);
                peak = Mw.Truncate(
                    load.Hours().Where(hour => measured.Contains(calendar.DateOf(hour.Start))).Max(hour => hour.Mw)
                );
            }

            comparisons.Add(
                new(theirs.Participant, theirs.Lap, theirs.PeakMw, peak, peak is { } ours && theirs.Flags(ours, rules))
            );
        }

        return comparisons;
    }
}

internal sealed class CommissionTable : IEntityTypeConfiguration<CommissionForecast>
{
    public void Configure(EntityTypeBuilder<CommissionForecast> builder) =>
        builder
            .ToTable("commission_forecasts")
            .HasKey(each => new
            {
                each.Month,
                each.Participant,
                each.Lap,
            });
}
