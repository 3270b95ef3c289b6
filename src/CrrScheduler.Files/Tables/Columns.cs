using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Files.Tables;

/// <summary>The columns that many files share, so that each goes by the same names everywhere.</summary>
public static class Columns
{
    public static Column Id { get; } = new("id", "bid id", "nomination id", "order id", "crr id");

    public static Column Participant { get; } =
        new("participant", "market participant", "participant id", "bidder", "lse");

    public static Column Source { get; } = new("source", "source location", "source node", "source name");

    public static Column Sink { get; } = new("sink", "sink location", "sink node", "sink name");

    public static Column Mw { get; } = new("mw", "quantity", "megawatts", "qty", "mw quantity", "quantity mw");

    public static Column Price { get; } = new("price", "bid price", "price per mw") { IsForWholeTerm = true };

    public static Column Tou { get; } = new("tou", "time of use");

    /// <summary>An obligation where it is absent or blank.</summary>
    public static Column Hedge { get; } =
        new("hedge", "hedge type")
        {
            IsRequired = false,
            TellingWords = ["hedge", "option", "obligation"],
            IsOwnWord = cell => Keywords<Hedge>.TryRead(cell, out _),
        };
}
