using CrrScheduler.Calendar;

namespace CrrScheduler.Market.LoadMigration;

/// <summary>Class rates in a market whose times of use change.</summary>
public static class ClassRates
{
    /// <summary>
    /// Until a UDC gives rates for a time of use that only some years have, it takes those of the one that has most of its
    /// hours in the other years. So a change of the calendar stops no filing, and leaves no CRR behind its load.
    /// </summary>
    public static UdcRecords WithStandIns(UdcRecords filed, TimesOfUse timesOfUse) =>
        filed with
        {
            Rates =
            [
                .. filed.Rates,
                .. filed
                    .Rates.GroupBy(rate => rate.Udc)
                    .SelectMany(own =>
                        timesOfUse.StandIns([.. own], rate => rate.Tou, (rate, tou) => rate with { Tou = tou })
                    ),
            ],
        };

    /// <summary>A fault for each time of use that has rates and is in no year of the calendar.</summary>
    public static IEnumerable<Fault> Faults(IEnumerable<ClassRate> rates, TimesOfUse timesOfUse) =>
        rates
            .Select(rate => rate.Tou)
            .Except(timesOfUse.All)
            .Select(tou => new Fault(
                "rates.csv",
                $"it has {tou.InWords()} rates, and the calendar has no such time of use"
            ));
}
