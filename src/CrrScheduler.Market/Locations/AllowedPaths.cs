using CrrScheduler.Clearing.Grid;
using static CrrScheduler.Clearing.Grid.LocationType;

namespace CrrScheduler.Market.Locations;

/// <summary>The types of location that an order may join.</summary>
public static class AllowedPaths
{
    public static bool IsSource(LocationType type) => type is Generator or Intertie or Hub;

    /// <summary>A buy bid must deliver supply toward load or out of the area.</summary>
    public static bool CanBuy(LocationType source, LocationType sink) =>
        (source, sink) switch
        {
            (Generator, Lap or SubLap or Hub or Intertie) => true,
            (Hub, Lap or SubLap or Intertie) => true,
            (Intertie, Lap or SubLap or Hub) => true,
            _ => false,
        };

    /// <summary>The type as a fault names it: "a generator".</summary>
    internal static string InWords(this LocationType type) =>
        type switch
        {
            Generator => "a generator",
            Intertie => "an intertie",
            Lap => "a LAP",
            SubLap => "a sub-LAP",
            Hub => "a hub",
            _ => "a load node",
        };
}
