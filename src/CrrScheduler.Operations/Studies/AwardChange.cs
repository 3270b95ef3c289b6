using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Operations.Studies;

/// <summary>An award that differs between two clearings. In a trial, <paramref name="Before"/> is what the order asked.</summary>
internal sealed record AwardChange(
    MarketName Market,
    string Slot,
    string Order,
    AwardRole Role,
    string Source,
    string Sink,
    Mw Before,
    Mw After,
    decimal? PriceBefore,
    decimal? PriceAfter
)
{
    public static Table Table(IEnumerable<AwardChange> changes) =>
        Files.Tables.Table.Of(
            "market,clearing,order,role,source,sink,mw_before,mw_after,price_before,price_after",
            changes,
            change =>
                [
                    change.Market,
                    change.Slot,
                    change.Order,
                    change.Role,
                    change.Source,
                    change.Sink,
                    change.Before,
                    change.After,
                    change.PriceBefore,
                    change.PriceAfter,
                ]
        );

    /// <summary>A new price matters only where there are MW to pay it on.</summary>
    internal static IEnumerable<AwardChange> Between(
        MarketName market,
        string slot,
        IEnumerable<Award> before,
        IEnumerable<Award> after
    )
    {
        var old = before.ToDictionary(KeyOf);
        var now = after.ToDictionary(KeyOf);
        return from key in old.Keys.Union(now.Keys)
            let was = old.GetValueOrDefault(key)
            let becomes = now.GetValueOrDefault(key)
            let change = new AwardChange(
                market,
                slot,
                key.Id,
                key.Role,
                key.Source,
                key.Sink,
                was?.Mw ?? Mw.Zero,
                becomes?.Mw ?? Mw.Zero,
                was?.Price,
                becomes?.Price
            )
            where
                change.Before != change.After
                || (change.After > Mw.Zero && was?.Price is { } price && price != becomes?.Price)
            select change;

        static (string Id, AwardRole Role, string Source, string Sink) KeyOf(Award award) =>
            (award.Id, award.Role, award.Source, award.Sink);
    }
}
