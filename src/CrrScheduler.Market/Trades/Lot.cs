using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using NodaTime;

namespace CrrScheduler.Market.Trades;

/// <summary>What is posted or traded: all or part of a CRR's MW, for all or part of its term.</summary>
/// <param name="End">The last day.</param>
public sealed record Lot(string Source, string Sink, Mw Mw, TimeOfUse Tou, LocalDate Start, LocalDate End)
{
    [JsonIgnore]
    public Term Term => new(Start, End);

    /// <summary>The ledger rows of a trade: the path for the buyer, and its reverse for the seller.</summary>
    public IReadOnlyList<Crr> Transfer(string tradeId, string seller, string buyer) =>
        [
            new($"{tradeId}:buy", buyer, Source, Sink, Mw, Hedge.Obligation, Tou, Term, Origin.Trade),
            new($"{tradeId}:sell", seller, Sink, Source, Mw, Hedge.Obligation, Tou, Term, Origin.Trade),
        ];

    /// <summary>What is wrong with it, whoever holds it.</summary>
    public IEnumerable<Fault> Faults(LocalDate today, MarketRules rules)
    {
        if (Source == Sink)
            yield return new Fault("sink", $"the source and the sink are both {Source}");
        if (Mw <= Mw.Zero || Mw.Value > rules.Orders.MaxMw)
            yield return new Fault("mw", $"expected more than 0 and at most {rules.Orders.MaxMw} MW, not {Mw}");
        if (today.PlusDays(rules.Trades.LeadDays) is var earliest && Start < earliest)
            yield return new Fault("start", $"a trade made today can start on {earliest:uuuu-MM-dd} at the earliest");
        if (End < Start)
            yield return new Fault("end", $"the term ends before it starts: {Term}");
        if (End > today.PlusYears(rules.Trades.HorizonYears))
            yield return new Fault("end", $"a term ends within {rules.Trades.HorizonYears} years");
    }

    /// <summary>Why the seller cannot part with it, or null where it can.</summary>
    /// <param name="offered">The seller's offers in auctions that are not yet published, as if they were all sold.</param>
    public string? Obstacle(string seller, IReadOnlyList<Crr> holdings, IEnumerable<Crr> offered)
    {
        var held = Held(holdings);
        var free = Held(holdings.Concat(offered));
        if (Mw <= free)
            return null;

        var here = holdings
            .Where(crr =>
                (crr.Holder, crr.Source, crr.Sink, crr.Tou) == (seller, Source, Sink, Tou) && crr.Term.Overlaps(Term)
            )
            .ToList();
        return $"{seller} holds {held} MW from {Source} to {Sink} that it can trade on every day from {Term}"
            + (
                free < held
                    ? $", and has offered {held - free} MW of it in an auction whose results are not yet published"
                    : ""
            )
            + (here.Exists(crr => crr.IsExistingRight) ? "; existing rights cannot be traded" : "")
            + (
                here.Exists(crr => crr is { Hedge: Hedge.Option, IsExistingRight: false })
                    ? "; options cannot be traded"
                    : ""
            );

        Mw Held(IEnumerable<Crr> crrs) => Sellable.Of(seller, crrs, Term, Tou).GetValueOrDefault((Source, Sink));
    }

    public override string ToString() =>
        $"{Mw} MW from {Source} to {Sink}, {(Tou == TimeOfUse.On ? "on" : "off")}-peak, {Term}";
}
