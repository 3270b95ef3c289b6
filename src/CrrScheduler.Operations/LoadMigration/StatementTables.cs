using CrrScheduler.Files.Tables;
using CrrScheduler.Market.LoadMigration;

namespace CrrScheduler.Operations.LoadMigration;

/// <summary>A migration's arithmetic as tables, for commands and downloads.</summary>
public static class StatementTables
{
    /// <summary>For each loss, a row for each class and for the operator's moves, then one for their net and its share.</summary>
    public static Table Load(IEnumerable<LoadLoss> losses) => new(
        "udc,from,to,season,tou,class,customers,kw_per_customer,mw,whole_load_mw,share".Split(','),
        from loss in losses
        from cells in Lines(loss)
        select (object?[])[loss.Udc, loss.From, loss.To, loss.Season, loss.Tou, .. cells]);

    /// <summary>Without the zeros that a product drags along, and to no more decimals than are given.</summary>
    public static decimal Tidy(decimal value, int decimals = 9) =>
        decimal.Round(value, decimals, MidpointRounding.ToZero) / 1.0000000000000000000000000000m;

    private static IEnumerable<object?[]> Lines(LoadLoss loss)
    {
        foreach (var load in loss.Moved)
            yield return [load.Class, load.Customers, Tidy(load.KwPerCustomer), Tidy(load.Mw), null, null];
        if (loss.Entered != default)
            yield return ["entered by the operator", null, null, loss.Entered, null, null];
        yield return ["net", null, null, Tidy(loss.Mw), Tidy(loss.WholeMw), Tidy(loss.Share)];
    }
}
