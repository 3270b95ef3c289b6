using NodaTime;
using NodaTime.TimeZones;

namespace CrrScheduler.Calendar;

/// <summary>What a time on the market's clock means on the days when that clock changes.</summary>
internal static class ClockChanges
{
    /// <summary>
    /// A time that comes twice means its first occurrence; a skipped one, the moment when the clock jumps over it.
    /// </summary>
    private static readonly ZoneLocalMappingResolver FirstMomentReached = Resolvers.CreateMappingResolver(
        Resolvers.ReturnEarlier,
        Resolvers.ReturnStartOfIntervalAfter
    );

    public static Instant WhenClockReaches(this DateTimeZone zone, LocalDateTime time) =>
        zone.ResolveLocal(time, FirstMomentReached).ToInstant();
}
