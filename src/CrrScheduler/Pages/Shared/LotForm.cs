using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Trades;
using Microsoft.AspNetCore.WebUtilities;
using NodaTime;

namespace CrrScheduler.Pages;

/// <summary>The fields of the <c>_LotFields</c> partial.</summary>
internal sealed record LotForm(
    Side Side,
    string? Source,
    string? Sink,
    decimal Mw,
    TimeOfUse Tou,
    DateOnly Start,
    DateOnly End,
    Hedge? Hedge,
    int? HoursOf
)
{
    /// <summary>The address of the trade form, filled in.</summary>
    public static string Address(Side side, Lot lot, string? counterparty = null) =>
        QueryHelpers.AddQueryString(
            "/participant/trades#propose",
            new Dictionary<string, object?>
            {
                ["side"] = side,
                ["counterparty"] = counterparty,
                ["source"] = lot.Source,
                ["sink"] = lot.Sink,
                ["mw"] = lot.Mw,
                ["tou"] = lot.Tou,
                ["start"] = lot.Start,
                ["end"] = lot.End,
                ["hedge"] = lot.Hedge,
                ["hoursOf"] = lot.HoursOf,
            }.ToDictionary(field => field.Key, string? (field) => Table.Text(field.Value))
        );

    public Lot ToLot() =>
        Math.Abs(Mw) < 1e12m && Clearing.Mw.Truncate(Mw) is var mw && mw.Value == Mw
            ? new Lot(Source ?? "", Sink ?? "", mw, Tou, LocalDate.FromDateOnly(Start), LocalDate.FromDateOnly(End))
            {
                Hedge = Hedge ?? default,
                HoursOf = HoursOf,
            }
            : throw new BadInputException("mw", $"{Mw} is not a quantity in whole thousandths of a MW");
}
