using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Studies;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>An operator's word on a correction, which the settings may want from two of them.</summary>
internal sealed class CorrectionApprovals(StudyStore studies, CorrectionPublisher publisher, SecondPerson secondPerson)
{
    /// <inheritdoc cref="CorrectionPublisher.PublishAsync"/>
    public async Task<ActOutcome> PublishAsync(Guid id, string actor, string? overrideReason = null)
    {
        // The publisher says what is wrong with an id that names no correction.
        var study = await studies.Of(participant: null).SingleOrDefaultAsync(each => each.Id == id);
        return await secondPerson.DoAsync(
            new Act(ActKind.Correction, $"{id}", Token: $"{id}", $"Publish the correction of {study?.Title}"),
            new Decision(
                actor,
                string.IsNullOrWhiteSpace(overrideReason)
                    ? study?.About ?? $"{id}"
                    : $"Overriding its findings: {overrideReason}"
            ),
            agreed => publisher.PublishAsync(id, agreed.Actor, overrideReason)
        );
    }
}
