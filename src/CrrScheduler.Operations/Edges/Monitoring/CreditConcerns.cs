using CrrScheduler.Market.Credit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>Open calls for collateral, and holders in default.</summary>
internal sealed class CreditConcerns(CrrDb db, MarketInputs inputs) : ConcernSource
{
    public override async Task<IEnumerable<Concern>> FindAsync(Today today)
    {
        var day = (await inputs.CalendarAsync()).DateOf(today.Now);
        var standings = await db.Set<CreditStanding>()
            .AsNoTracking()
            .Where(each => each.State == CreditState.Called || each.State == CreditState.Default)
            .OrderBy(each => each.DueOn)
            .ThenBy(each => each.Participant)
            .ToListAsync();
        return standings.Select(standing => Of(standing, day));
    }

    private static Concern Of(CreditStanding standing, LocalDate today)
    {
        var holder = standing.Participant;
        var address = $"/operator/credit/{holder}";
        var lacks = $"It is {Dollars.Format(standing.Uncovered)} short.";
        return standing.State == CreditState.Default
            ? new(
                $"credit/{holder}",
                Urgency.Now,
                "Default",
                $"{holder} is in default",
                $"{(standing.Declared ? "An operator declared it." : lacks)} It is kept out of the markets until the default is cured or its agreement is ended.",
                address,
                new("See the account", address)
            )
            : new(
                $"credit/{holder}",
                standing.DueOn <= today ? Urgency.Now : Urgency.Soon,
                "Credit call",
                $"{holder} is called for collateral",
                standing.DueOn is { } due
                    ? $"{lacks} It is in default unless that is posted by the end of {due:ddd d MMM uuuu}."
                    : $"{lacks} The call has no deadline yet.",
                address,
                new("Record collateral", address)
            );
    }
}
