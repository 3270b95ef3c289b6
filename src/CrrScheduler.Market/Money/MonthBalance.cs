using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Money;

/// <summary>
/// Where a holder stands for one month. Months never offset each other, and nor do unbilled sales offset purchases: what the
/// ISO owes frees nothing.
/// </summary>
/// <param name="UnbilledCharges">What it owes for auction awards that no statement has billed, less what it paid ahead.</param>
/// <param name="UnbilledCredits">What a statement has yet to credit it, for sales or after a correction.</param>
/// <param name="Statement">The latest statement's total. Positive is paid to the holder.</param>
/// <param name="Paid">By the holder; negative where the ISO paid it.</param>
/// <param name="DueFromHolder">What is still to be paid of the statement.</param>
internal sealed record MonthBalance(
    ProcessId Month,
    decimal UnbilledCharges,
    decimal UnbilledCredits,
    decimal Statement,
    decimal Paid,
    decimal DueFromHolder,
    decimal DueToHolder
)
{
    /// <summary>What counts against its collateral.</summary>
    public decimal Owed => UnbilledCharges + DueFromHolder;

    /// <param name="entries">One holder's. Its payments are net of their reversals, and not of payments the other way.</param>
    /// <returns>The oldest month first.</returns>
    public static List<MonthBalance> Of(IEnumerable<MoneyEntry> entries) =>
        [.. entries.GroupBy(entry => entry.Month).OrderBy(month => month.Key.Term.Start).Select(OfMonth)];

    private static MonthBalance OfMonth(IGrouping<ProcessId, MoneyEntry> entries)
    {
        // A correction of a billed month can turn either account the other way.
        decimal[] unbilled = [Sum(Account.UnbilledCharges), Sum(Account.UnbilledCredits)];
        var charges = unbilled.Sum(balance => Math.Max(-balance, 0));
        var statement = Sum(Account.Statements);
        var paid = Sum(Account.Payments);
        var received = entries
            .Where(entry => entry is { Account: Account.Payments, Amount: > 0 })
            .Sum(entry => entry.Amount);
        var paidAhead = Math.Max(Math.Min(Math.Min(received, paid + statement), charges), 0);
        var open = statement + paid - paidAhead;
        return new MonthBalance(
            entries.Key,
            Cents.Round(charges - paidAhead),
            Cents.Round(unbilled.Sum(balance => Math.Max(balance, 0))),
            Cents.Round(statement),
            Cents.Round(paid),
            Cents.Round(Math.Max(-open, 0)),
            Cents.Round(Math.Max(open, 0))
        );

        decimal Sum(Account account) => entries.Where(entry => entry.Account == account).Sum(entry => entry.Amount);
    }
}
