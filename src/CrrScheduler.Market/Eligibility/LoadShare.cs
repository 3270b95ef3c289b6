using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using NodaTime;

namespace CrrScheduler.Market.Eligibility;

/// <summary>The share of its load in a LAP that one LSE lost to another in one migration.</summary>
/// <param name="Season">The season's number in any year.</param>
public sealed record LoadShare(
    LocalDate Effective,
    string Lap,
    string From,
    string To,
    int Season,
    TimeOfUse Tou,
    decimal Share
)
{
    /// <summary>Rounded before it is truncated, since no decimal holds a third, and a third of 300 MW is 100.</summary>
    internal Mw Of(Mw mw) => Mw.Truncate(decimal.Round(mw.Value * Share, 9));
}
