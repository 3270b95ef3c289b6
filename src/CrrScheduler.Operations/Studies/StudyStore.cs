using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Hangfire;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Studies;

internal sealed record StudiedLimit(MarketName Market, string Slot, BindingLimit Limit);

/// <summary>Keeps studies, and says what each found.</summary>
internal sealed class StudyStore(
    CrrDb db,
    FileStore files,
    ClearedMarkets cleared,
    IBackgroundJobClient jobs,
    AuditLog audit
)
{
    /// <param name="participant">Null for the operators' studies.</param>
    public IQueryable<Study> Of(string? participant) =>
        db.Set<Study>()
            .AsNoTracking()
            .Where(study => study.Participant == participant)
            .OrderByDescending(study => study.RequestedAt)
            .ThenBy(study => study.Id);

    public async Task<Study> GetAsync(Guid id, string? participant) =>
        await Of(participant).SingleOrDefaultAsync(study => study.Id == id)
        ?? throw new BadInputException(FaultCodes.NotFound, $"study {id}", "there is no such study");

    public async Task<List<AwardChange>> ChangesAsync(IEnumerable<StudiedClearing> clearings)
    {
        var changes = new List<AwardChange>();
        foreach (var (before, after) in clearings.Where(clearing => clearing.Before?.Result != clearing.After.Result))
        {
            var old = before is null
                ? InFull(await cleared.CaseAsync(after))
                : (await cleared.ResultAsync(before)).Awards;
            changes.AddRange(
                AwardChange.Between(after.Market, after.Slot, old, (await cleared.ResultAsync(after)).Awards)
            );
        }

        return changes;
    }

    public async Task<List<CrrChange>> CrrChangesAsync(Study study) =>
        study.Outcome.CrrChanges is { } file ? await files.ValueAsync<List<CrrChange>>(file) : [];

    public async Task<List<StudiedLimit>> LimitsAsync(Study study)
    {
        var limits = new List<StudiedLimit>();
        foreach (var run in study.Outcome.Clearings.Select(clearing => clearing.After))
            limits.AddRange(
                (await cleared.ResultAsync(run)).Binding.Select(limit => new StudiedLimit(run.Market, run.Slot, limit))
            );
        return limits;
    }

    internal async Task<Study> AddAsync(Study study)
    {
        await db.WithSharedLockAsync(() =>
        {
            audit.Record(
                study.RequestedBy,
                $"request-{Table.Text(study.Kind)}",
                study.Cause,
                $"{study.Id}: {study.About}"
            );
            return Task.FromResult(db.Add(study).Entity);
        });
        Enqueue(study.Id);
        return study;
    }

    /// <summary>A job may have been deleted, or never made. Its study would count against its owner's trials for ever.</summary>
    internal async Task RequeueLostAsync()
    {
        var lost = await db
            .Database.SqlQuery<Guid>(
                $"""
                SELECT study.id AS "Value" FROM studies study WHERE state = 'Waiting' AND NOT EXISTS (
                    SELECT FROM hangfire.job WHERE strpos(arguments::text, study.id::text) > 0
                        AND (statename = 'Scheduled' OR job.id IN (SELECT jobid FROM hangfire.jobqueue)))
                """
            )
            .ToListAsync();
        lost.ForEach(Enqueue);
    }

    private void Enqueue(Guid id) => jobs.Enqueue<StudyJobs>(job => job.RunAsync(id, CancellationToken.None));

    private static IEnumerable<Award> InFull(MarketCase asked) =>
        asked
            .Nominations.Select(order => new Award(order.Id, AwardRole.Award, order.Source, order.Sink, order.Mw))
            .Concat(
                asked.Bids.Select(order => new Award(order.Id, AwardRole.Award, order.Source, order.Sink, order.Mw))
            );
}
