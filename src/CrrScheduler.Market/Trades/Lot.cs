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

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Hedge Hedge { get; init; }

    /// <summary>The year whose times of use it has, where those are not its first day's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? HoursOf { get; init; }

    /// <summary>As <see cref="Crr.TouFrom"/>. <see cref="Under"/> sets it, and it keeps the lot's hours if the calendar changes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? TouFrom { get; init; }

    /// <summary>The lot with the hours that <see cref="HoursOf"/>, or else its first day, has in a calendar.</summary>
    public Lot Under(TimesOfUse timesOfUse)
    {
        var hours = timesOfUse.Of(Tou, HoursOf ?? Start.Year);
        return this with { TouFrom = hours.From, HoursOf = timesOfUse.YearKept(hours, Start) };
    }

    /// <summary>The ledger rows of a trade: the lot for the buyer, and what cancels it for the seller.</summary>
    public IReadOnlyList<Crr> Transfer(string tradeId, string seller, string buyer)
    {
        var bought = new Crr($"{tradeId}:buy", buyer, Source, Sink, Mw, Hedge, Tou, Term, Origin.Trade)
        {
            TouFrom = TouFrom,
        };
        return [bought, bought.GivenUp() with { Id = $"{tradeId}:sell", Holder = seller }];
    }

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

    /// <summary>For a market whose times of use never change.</summary>
    public string? Obstacle(string seller, IReadOnlyList<Crr> holdings, IEnumerable<Crr> offered) =>
        Obstacle(seller, holdings, offered, timesOfUse: null);

    /// <summary>Why the seller cannot part with it, or null where it can.</summary>
    /// <param name="offered">The seller's offers in auctions that are not yet published, as if they were all sold.</param>
    public string? Obstacle(
        string seller,
        IReadOnlyList<Crr> holdings,
        IEnumerable<Crr> offered,
        TimesOfUse? timesOfUse
    )
    {
        var hours = timesOfUse?.During(Term, new TouHours(Tou, TouFrom)) ?? new(Term, Tou);
        var held = Held(holdings);
        var free = Held(holdings.Concat(offered));
        if (Mw <= free)
            return null;

        var here = holdings
            .Where(crr => (crr.Holder, crr.Source, crr.Sink) == (seller, Source, Sink) && crr.Touches(hours))
            .ToList();
        return $"{seller} holds {held} MW from {Source} to {Sink} that it can trade on every day from {Term}"
            + (
                free < held
                    ? $", and has offered {held - free} MW of it in an auction whose results are not yet published"
                    : ""
            )
            + (here.Exists(crr => crr.IsExistingRight) ? "; existing rights cannot be traded" : "")
            + (
                here.Exists(crr => crr.Hedge != Hedge && !crr.IsExistingRight)
                    ? $"; its {(Hedge == Hedge.Option ? "obligations" : "options")} there are traded as such"
                    : ""
            )
            + (
                here.Exists(crr => !hours.LiesIn(crr.Hours))
                    ? "; some of its CRRs there keep another year's times of use, and have only part of these hours"
                    : ""
            );

        Mw Held(IEnumerable<Crr> crrs) => Sellable.Of(seller, crrs, hours, Hedge).GetValueOrDefault((Source, Sink));
    }

    public override string ToString() =>
        $"{Mw} MW {(Hedge == Hedge.Option ? "of options " : "")}from {Source} to {Sink}, {Tou.InWords()}{(HoursOf is { } year ? $" as in {year}" : "")}, {Term}";
}
