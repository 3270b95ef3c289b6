using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.SetAsides;

/// <summary>Works out and publishes a process's set-asides, for its step and for a correction.</summary>
internal sealed class SetAsideDesk(
    CrrDb db,
    MarketInputs inputs,
    ReleasedModels released,
    CrrLedger ledger,
    Outbox outbox
)
{
    /// <summary>On the ledger as it is.</summary>
    public async Task<List<SetAside>> WorkOutAsync(ProcessId process)
    {
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        var holdings = await ledger.DuringAsync(process.Term);
        var setAsides = new List<SetAside>();
        foreach (var (period, tou) in calendar.SlotsOf(process))
        {
            var model = await released.ForAsync(new MarketName(process, Stage.Tier1), period, tou);
            setAsides.AddRange(
                SetAside.For(model, period, tou, FixedCrrs.For(holdings, calendar.HoursOf(period, tou)), rules)
            );
        }

        return setAsides;
    }

    /// <summary>Puts them in place of any for the same interties and clearings.</summary>
    /// <returns>False where that changes nothing, and nobody is told.</returns>
    public async Task<bool> PublishAsync(IReadOnlyList<SetAside> setAsides, string noticeId, string title)
    {
        var periods = setAsides.Select(each => each.Period).Distinct().ToList();
        var earlier = (await db.Set<SetAside>().Where(each => periods.Contains(each.Period)).ToListAsync())
            .IntersectBy(setAsides.Select(KeyOf), KeyOf)
            .ToList();
        if (earlier.Count > 0 && !setAsides.Except(earlier).Any())
            return false;

        db.RemoveRange(earlier);
        await db.SaveChangesAsync();
        db.AddRange(setAsides);
        var lines = setAsides.Select(each => $"{each.Interface}, {each.Period} {each.Tou.Format()}: {each.Mw} MW");
        outbox.NotifyEveryone(
            noticeId,
            Topic.Releases,
            title,
            string.Join('\n', lines.Prepend("Withheld for the auction:"))
        );
        return true;

        static (string, MarketPeriod, TimeOfUse) KeyOf(SetAside each) => (each.Interface, each.Period, each.Tou);
    }
}
