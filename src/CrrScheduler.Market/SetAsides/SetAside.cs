using CrrScheduler.Calendar;
using CrrScheduler.Clearing;

namespace CrrScheduler.Market.SetAsides;

/// <summary>Import room on an intertie that is withheld from the last allocation tier and given back to the auction.</summary>
/// <param name="Limit">The import limit that the process offers, after every derate.</param>
/// <param name="Taken">The import flow of the fixed CRRs; 0 where they export.</param>
public sealed record SetAside(string Interface, MarketPeriod Period, TimeOfUse Tou, Mw Limit, Mw Taken, Mw Mw);
