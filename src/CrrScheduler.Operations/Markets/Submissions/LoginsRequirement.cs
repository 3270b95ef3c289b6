using CrrScheduler.Files;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Submissions;

/// <summary>A participant with no user cannot submit for itself. The desk still can, so no window holds for this.</summary>
internal sealed class LoginsRequirement(CrrDb db, Roster roster, MarketClock clock) : StepRequirement
{
    public override string Check => "logins";

    public override string Title => "Participants' logins";

    public override bool IsMarketWide => true;

    // Simulated participants sign in nowhere.
    public override bool IsOf(Step step) => step.Part == Window.OpenPart && !clock.IsSimulated;

    public override async Task<Finding> CheckAsync(Step step)
    {
        var withUsers = await db.Set<User>()
            .Where(user => !user.Disabled)
            .Select(user => user.ParticipantId)
            .Distinct()
            .ToListAsync();
        List<string> without =
        [
            .. (await roster.AllAsync())
                .Where(each => each.Registered && !withUsers.Contains(each.Id))
                .Select(each => each.Id),
        ];
        return without.Count == 0
            ? new("No registered participant lacks a user.")
            : new(
                $"Nobody can sign in for {Names.Some(without)}. An admin adds users, under Users or with `crr user add`.",
                new("See the participants", "/operator/participants")
            );
    }
}
