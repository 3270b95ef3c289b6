using System.Text.Json;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <summary>Keeps a proposal from its upload to its confirmation, which may be another person's.</summary>
internal sealed class InputDrafts(CrrDb db, FileStore files)
{
    /// <returns>Its key.</returns>
    public async Task<string> KeepAsync(InputProposal proposal) =>
        await files.PutValueAsync(
            new Draft(proposal.Kind, await files.PutAsync(proposal.Content), proposal.Basis, proposal.Restores)
        );

    public async Task<InputProposal> GetAsync(string key) =>
        await FindAsync(key) is { Proposed: { } folder } draft
            ? new InputProposal(draft.Input, await files.FolderAsync(folder), draft.Basis, draft.Restores)
            : throw new BadInputException(FaultCodes.NotFound, "preview", "there is no such draft");

    private async Task<Draft?> FindAsync(string key)
    {
        try
        {
            return await db.Set<StoredFile>().AnyAsync(file => file.Hash == key)
                ? await files.ValueAsync<Draft>(key)
                : null;
        }
        catch (JsonException)
        {
            // The key of some other stored file.
            return null;
        }
    }

    private sealed record Draft(InputKind Input, string? Proposed, int Basis, int? Restores);
}
