using System.Text.RegularExpressions;

namespace CrrScheduler.Market.Holdings;

/// <summary>Whose CRRs an offer draws on. The ISO sells what it holds for each LSE apart.</summary>
internal readonly partial record struct Seller(string Holder, string? HeldFor)
{
    /// <param name="id">Of an order in a case, or of the CRR that a sale became.</param>
    public static Seller Of(string holder, string id) =>
        new(
            holder,
            holder == Crr.Iso && HeldOffer().Match(id) is { Success: true } offer ? offer.Groups[1].Value : null
        );

    public bool Has(Crr crr) =>
        crr.Holder == Holder
        && (HeldFor is null || crr.HeldFor == HeldFor || (crr.Origin == Origin.Sale && Of(Holder, crr.Id) == this));

    public override string ToString() => HeldFor is null ? Holder : $"{Holder} for {HeldFor}";

    // The ISO's offers are numbered after the LSE's id, which has no full stop.
    [GeneratedRegex(@"(?:^|:)ISO:([^:.]+)\.[0-9]")]
    private static partial Regex HeldOffer();
}
