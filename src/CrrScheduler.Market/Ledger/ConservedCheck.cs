using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;

namespace CrrScheduler.Market.Ledger;

/// <summary>Migrations, trades and handovers net to 0 on each path, time of use and day.</summary>
internal static class ConservedCheck
{
    public static IEnumerable<Breach> Of(string cause, IEnumerable<Crr> transferred) =>
        from net in NetHoldings.Of(
            transferred.Select(crr => new Crr(
                "",
                "",
                crr.Source,
                crr.Sink,
                crr.Mw,
                crr.Hedge,
                crr.Tou,
                crr.Term,
                Origin.Trade
            )
            {
                TouFrom = crr.TouFrom,
            })
        )
        select new Breach(
            LedgerCheck.Conserved,
            cause,
            $"{net.Source} to {net.Sink}, {net.Term}, {net.Tou.InWords()}",
            Math.Abs(net.Mw.Value),
            net.Mw > Mw.Zero
                ? $"{net.Mw} MW are gained that nobody gives up"
                : $"{-net.Mw} MW are given up that nobody gains"
        );
}
