using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Orders;

/// <summary>A nomination or a bid, with the clearing of its market that it goes into.</summary>
public sealed record Order<T>(MarketPeriod Period, TimeOfUse Tou, T Value);
