using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Inputs;

internal sealed class SettingsEditor(CrrDb db, MarketInputs inputs) : InputEditor
{
    public override InputKind Kind => InputKind.Settings;

    public override async Task<FileSet> ReadAsync(IReadOnlyList<InputFile> upload) =>
        InputFormats.Of(SettingsFile.Read(Only(upload), await inputs.SettingsAsync()));

    public override async Task<FileSet> RestoredAsync(FileSet earlier) =>
        InputFormats.Of(SettingsFile.Read(earlier.Files.Single(), await inputs.DefaultSettingsAsync()));

    public override async Task<Consequences> WeighAsync(FileSet proposed, IReadOnlyList<InputDifference> differences)
    {
        var was = await inputs.SettingsAsync();
        var now = InputFormats.SettingsIn(proposed);
        BadInputException.ThrowIfAny(now.Faults());

        // One person who could turn it off would need no second.
        var found = new Consequences { IsWeighty = was.RequireSecondPerson && !now.RequireSecondPerson };
        found.Effects.AddRange(
            differences.Select(each => new InputEffect(
                each.Name.StartsWith("remind", StringComparison.Ordinal) || each.Name == "publishHoldings"
                    ? "Participants"
                    : "Operators",
                SettingHelp.Of(each.Name).Text
            ))
        );
        if (now.PublishHoldings && !was.PublishHoldings)
            found.Warnings.Add("Anyone will be able to read who holds each CRR, without signing in.");
        if (now.AutomaticApproval && !was.AutomaticApproval)
            found.Warnings.Add("Results will be published without anyone having looked at them.");
        if (
            now.RequireSecondPerson
            && !was.RequireSecondPerson
            && await db.Set<User>()
                .CountAsync(user => !user.Disabled && (user.Role == Role.Operator || user.Role == Role.Admin)) < 2
        )
            found.Warnings.Add("Fewer than two operators can sign in, so results will wait until there is another.");
        return found;
    }

    public override async Task PutAsync(FileSet proposed, Decision decision)
    {
        var settings = InputFormats.SettingsIn(proposed);
        await inputs.SetSettingsAsync(settings, decision.Actor);
        // Or they would count again if the setting came back.
        if (!settings.RequireSecondPerson)
            await db.Set<Signature>().ExecuteDeleteAsync();
    }
}
