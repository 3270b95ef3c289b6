using CrrScheduler.Files;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Credit;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Prices;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>What bidding rests on: past day-ahead prices, the margins that they give, and each holder's collateral.</summary>
internal sealed class CreditHistory(
    CrrDb db,
    DayAheadPrices prices,
    PostedMargins margins,
    MarginHistory history,
    CreditDesk desk,
    CreditPositions positions
)
{
    private const string Reference = "opening balance";
    private static readonly Column Amount = new("collateral", "amount", "dollars", "balance");

    /// <summary>Also posts margins, in a market that has none.</summary>
    /// <returns>How many hourly prices were new.</returns>
    public async Task<int> ImportPricesAsync(
        IEnumerable<InputFile> files,
        Decision decision,
        List<Fault> faults,
        List<string> remarks
    )
    {
        await db.AllowLongWorkAsync();
        var added = (await faults.GatherAsync(() => prices.AddAsync(files, decision.Actor)))?.Sum(month => month.Added)
            ?? 0;
        if (faults.Count > 0 || await margins.CurrentAsync() is not null)
            return added;
        // The prices are sound, and stay whether or not they give margins.
        var lacks = new List<Fault>();
        var shortage = await history.ShortageAsync();
        var posting = shortage is null ? await lacks.GatherAsync(margins.PrepareAsync) : null;
        if (posting is null)
        {
            remarks.Add(
                $"No margins are posted, so no bid can pass its credit check. {shortage ?? lacks[0].ToString()}"
            );
            return added;
        }
        await margins.PostAsync(posting, decision);
        await db.SaveChangesAsync();
        remarks.Add(
            $"Margins are posted. Of {posting.Locations} locations, {posting.WithoutHistory.Length} have too few prices and take the stand-in margin."
        );
        return added;
    }

    /// <summary>A row is a whole balance and opens an account, so importing a file twice posts nothing twice.</summary>
    public async Task<int> ImportCollateralAsync(InputFile file, Names holders, Decision decision, List<Fault> faults)
    {
        var balances = await positions.CollateralAsync();
        var rows = TableReader.ReadSound<(string Holder, decimal Dollars)>(
            file,
            [Columns.Participant, Amount],
            faults,
            table =>
            {
                var ids = new Unique<string>(table);
                return row =>
                {
                    var holder = row.Name(Columns.Participant, holders);
                    var dollars = row.Money(Amount);
                    if (
                        ids.Add(row, Columns.Participant, holder)
                        && row.IsSound
                        && balances.TryGetValue(holder, out var balance)
                        && balance != dollars
                    )
                        row.Refuse(
                            Amount,
                            $"{holder} has an account already, with {Dollars.Format(balance)}; record a change under Credit"
                        );
                    return (holder, dollars);
                };
            }
        );
        foreach (var row in rows.Where(row => row.Value.Dollars != 0 && !balances.ContainsKey(row.Value.Holder)))
        {
            try
            {
                await desk.PostAsync(row.Value.Holder, CollateralKind.Received, row.Value.Dollars, Reference, decision);
            }
            catch (BadInputException refusal)
            {
                faults.AddRange(refusal.Faults.Select(fault => new Fault(row.Place, fault.ToString())));
            }
        }
        return rows.Count;
    }

    public static Table CollateralTable(IEnumerable<KeyValuePair<string, decimal>> balances) =>
        Table.Of("participant,collateral", balances.OrderBy(each => each.Key, StringComparer.Ordinal), each =>
            [each.Key, decimal.Round(each.Value + 0.00m, 2)]
        );

    /// <returns>Nothing where no holder has any.</returns>
    public async Task<InputFile[]> CollateralFileAsync() =>
        (await positions.CollateralAsync()).Where(each => each.Value > 0).ToList() is [_, ..] balances
            ? [new(MarketFolder.Collateral, CsvFile.WriteForPeople(CollateralTable(balances)))]
            : [];

    /// <summary>A month at a time.</summary>
    public async IAsyncEnumerable<InputFile> PriceFilesAsync()
    {
        foreach (var month in (await prices.CoverageAsync()).Select(each => each.Month).Reverse())
        {
            var locations = await db.Set<StoredPrices>()
                .Where(row => row.Month == month)
                .Select(row => row.Location)
                .ToListAsync();
            yield return new(
                $"{MarketFolder.Prices}/{month}.csv",
                CsvFile.WriteForPeople(DayAheadFile.TableOf(await prices.MonthAsync(month, locations)))
            );
        }
    }
}
