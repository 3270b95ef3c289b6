using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>The supply that LSEs have proved to the operator. A change counts in the windows that open after it.</summary>
internal sealed class VerifiedSources(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    Roster roster,
    AuditLog audit,
    IClock clock
)
{
    internal const string AddedAt = nameof(AddedAt);
    internal const string ReplacedAt = nameof(ReplacedAt);

    /// <param name="asOf">Null for the list in force.</param>
    public async Task<List<VerifiedSource>> AllAsync(string? participant = null, Instant? asOf = null) =>
        [
            .. (
                await InForce(asOf ?? Instant.MaxValue)
                    .AsNoTracking()
                    .Where(each => participant == null || each.Participant == participant)
                    .ToListAsync()
            )
                .OrderBy(each => each.Participant, StringComparer.Ordinal)
                .ThenBy(each => each.Source, StringComparer.Ordinal)
                .ThenBy(each => (each.FirstDay, each.LastDay, each.Kind, each.Mw, each.GeneratorMw)),
        ];

    /// <summary>Replaces the whole list.</summary>
    /// <returns>How many there are now.</returns>
    public Task<int> ReplaceAsync(InputFile file, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var lses = (await roster.AllAsync())
                .Where(each => each.Kind == ParticipantKind.Lse)
                .Select(each => each.Id);
            var sources = VerifiedSourceFile.Read(file, await inputs.ModelAsync(), lses);
            var now = clock.GetCurrentInstant();
            // The old list stays, because a correction works past limits out again.
            await InForce(Instant.MaxValue)
                .ExecuteUpdateAsync(set => set.SetProperty(each => EF.Property<Instant?>(each, ReplacedAt), now));
            foreach (var source in sources)
                db.Add(source).Property(AddedAt).CurrentValue = now;

            audit.Record(decision.Actor, "set-verified-sources", await files.PutAsync(file.Content), decision.Reason);
            return sources.Count;
        });

    private IQueryable<VerifiedSource> InForce(Instant at) =>
        db.Set<VerifiedSource>()
            .Where(each =>
                !(EF.Property<Instant?>(each, AddedAt) > at) && !(EF.Property<Instant?>(each, ReplacedAt) <= at)
            );
}

internal sealed class VerifiedSourceTable : IEntityTypeConfiguration<VerifiedSource>
{
    public void Configure(EntityTypeBuilder<VerifiedSource> builder)
    {
        builder.ToTable("verified_sources").Property<long>("Id");
        builder.HasKey("Id");
        builder.Property<Instant?>(VerifiedSources.AddedAt);
        builder.Property<Instant?>(VerifiedSources.ReplacedAt);
    }
}
