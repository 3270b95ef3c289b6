using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>The supply that LSEs have proved to the operator. A change counts in the windows that open after it.</summary>
internal sealed class VerifiedSources(CrrDb db, FileStore files, MarketInputs inputs, Roster roster, AuditLog audit)
{
    public async Task<List<VerifiedSource>> AllAsync(string? participant = null) =>
        [
            .. (
                await db.Set<VerifiedSource>()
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
            await db.Set<VerifiedSource>().ExecuteDeleteAsync();
            db.AddRange(sources);
            audit.Record(decision.Actor, "set-verified-sources", await files.PutAsync(file.Content), decision.Reason);
            return sources.Count;
        });
}

internal sealed class VerifiedSourceTable : IEntityTypeConfiguration<VerifiedSource>
{
    public void Configure(EntityTypeBuilder<VerifiedSource> builder)
    {
        builder.ToTable("verified_sources").Property<long>("Id");
        builder.HasKey("Id");
    }
}
