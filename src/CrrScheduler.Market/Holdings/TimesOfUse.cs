using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Holdings;

internal static class TimesOfUse
{
    public static string InWords(this TimeOfUse tou) => tou == TimeOfUse.On ? "on-peak" : "off-peak";
}
