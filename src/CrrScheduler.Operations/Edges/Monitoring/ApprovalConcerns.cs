using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Edges.Scheduling;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>What one operator has asked for, and another must confirm.</summary>
internal sealed class ApprovalConcerns(SecondPerson secondPerson) : ConcernSource
{
    private const string Address = "/operator/approvals";

    // Results that await approval are listed already, and their page names the first person.
    public override async Task<IEnumerable<Concern>> FindAsync(Today today) =>
        from first in await secondPerson.WaitingAsync()
        where first.Kind != ActKind.Results
        select new Concern(
            $"second-person/{first.Kind}/{first.Subject}",
            Urgency.Soon,
            "Needs a second person",
            first.Title,
            $"{first.By} asks for it: {first.Reason}",
            Address,
            new("Look at it", Address)
        );
}
