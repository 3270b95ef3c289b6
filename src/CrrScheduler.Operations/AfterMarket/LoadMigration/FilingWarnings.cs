using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>Applies the safeguards to what one UDC's load would move, for its receipt, for the run and for a correction.</summary>
internal sealed class FilingWarnings(
    MarketInputs inputs,
    Roster roster,
    Filings filings,
    MigrationStatements statements
)
{
    /// <param name="filed">Null where the UDC has not filed, and only an operator's moves count.</param>
    public async Task<string[]> OfAsync(
        ProcessId process,
        Participant udc,
        UdcRecords? filed,
        IReadOnlyList<PairShare> shares
    )
    {
        if (shares.Count == 0)
            return [];
        var rules = (await inputs.RulesAsync()).Migration;
        var inTerritory = (await roster.AllAsync())
            .Where(each => each.Laps.Intersect(udc.Laps).Any())
            .Select(each => each.Id)
            .ToHashSet();
        var counts =
            filed is not null && await ExpectedAsync(process, udc.Id) is { } expected
                ? MigrationSafeguards.ChangedCounts(
                    shares,
                    filed.Customers.Select(count => count.Value),
                    expected,
                    rules
                )
                : [];
        return
        [
            .. MigrationSafeguards.LargeShares(shares, rules),
            .. counts,
            .. MigrationSafeguards.ForeignGainers(shares, inTerritory),
        ];
    }

    /// <returns>Null before a UDC's first filing.</returns>
    private async Task<Dictionary<string, long>?> ExpectedAsync(ProcessId process, string udc)
    {
        if (
            Filings.Counting(await filings.HistoryAsync(udc)).Find(each => each.Process.Term.Start < process.Term.Start)
            is not { } last
        )
            return null;
        var runs = new List<IEnumerable<LoadLoss>>();
        for (var since = last.Process; since != process; since = since.Next)
            runs.Add((await statements.LossesAsync(Filings.EffectiveDateOf(since))).Where(loss => loss.Udc == udc));
        return MigrationSafeguards.ExpectedCustomers(
            (await filings.ReadAsync(last)).Customers.Select(count => count.Value),
            runs
        );
    }
}
