using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Locations;
using NodaTime;

namespace CrrScheduler.Market.Eligibility;

public enum SupplyKind
{
    /// <summary>The LSE's share of a generator.</summary>
    Owned,

    /// <summary>A contract with a generator, or for delivery at a hub.</summary>
    Contract,
}

/// <summary>Supply that an LSE has proved to the operator.</summary>
/// <param name="Source">A generator, a hub, or the intertie where a generator outside the area is delivered.</param>
/// <param name="GeneratorMw">The whole generator's capacity. A hub has none.</param>
public sealed record VerifiedSource(
    string Participant,
    string Source,
    SupplyKind Kind,
    Mw Mw,
    Mw? GeneratorMw,
    LocalDate FirstDay,
    LocalDate LastDay
)
{
    public IEnumerable<string> Faults(LocationMap locations)
    {
        var type = locations.TypeOf(Source);
        if (type is null || !AllowedPaths.IsSource(type.Value))
            yield return $"{Source} is not a generator, intertie or hub";
        else if (type == LocationType.Hub && (Kind == SupplyKind.Owned || GeneratorMw is not null))
            yield return $"{Source} is a hub: its supply is a contract, with no generator's capacity";
        else if (type != LocationType.Hub && Kind == SupplyKind.Contract && GeneratorMw is null)
            yield return "a contract with a generator needs that generator's capacity";
        if (Mw <= Mw.Zero)
            yield return $"expected more than 0 MW, not {Mw}";
        if (Kind == SupplyKind.Owned && Mw > GeneratorMw)
            yield return $"a share of {Mw} MW is more than the whole generator's {GeneratorMw}";
        if (LastDay < FirstDay)
            yield return $"it ends before it starts: {new Term(FirstDay, LastDay)}";
    }

    /// <summary>A contract with a generator counts in full, up to the share of that generator.</summary>
    internal Mw Counted(decimal share) =>
        Kind == SupplyKind.Contract && GeneratorMw is { } capacity
            ? Mw.Min(Mw, capacity.Share(share))
            : Mw.Share(share);
}
