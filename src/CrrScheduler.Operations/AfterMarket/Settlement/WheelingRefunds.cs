using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Settlement;

/// <summary>At a term's end, an LSE outside the area gets back what it prepaid for MW that it was not awarded.</summary>
internal sealed class WheelingRefunds(CrrDb db, Wheeling wheeling, SettlementInputs supplied)
{
    /// <param name="lacks">Gains a sentence for each LSE that the month's wheeling file does not have.</param>
    public async Task<List<StatementLine>> OfAsync(ProcessId month, List<string> lacks)
    {
        var lastDay = month.Term.End;
        var ended = await db.Set<WheelingPrepayment>()
            .AsNoTracking()
            .Where(each => each.LastDay == lastDay)
            .ToListAsync();
        var covered = await supplied.WheelingAsync(month);
        var lines = new List<StatementLine>();
        foreach (var own in ended.GroupBy(each => each.Participant).OrderBy(own => own.Key, StringComparer.Ordinal))
        {
            var unawarded = 0m;
            foreach (var paid in own)
                unawarded += paid.AmountFor(await wheeling.UnawardedAsync(paid));
            if (unawarded <= 0)
                continue;
            if (covered?.ContainsKey(own.Key) != true)
                lacks.Add(
                    $"No covered wheeling was supplied for {own.Key}, so its unawarded prepayment is refunded in full."
                );
            lines.Add(Charges.WheelingRefund(own.Key, unawarded, covered?.GetValueOrDefault(own.Key) ?? 0));
        }

        return lines;
    }
}
