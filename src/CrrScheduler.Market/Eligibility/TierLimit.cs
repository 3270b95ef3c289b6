using CrrScheduler.Calendar;
using CrrScheduler.Clearing;

namespace CrrScheduler.Market.Eligibility;

/// <summary>The most that an LSE may nominate to a LAP and its sub-LAPs, with the arithmetic that led to it.</summary>
/// <param name="Terms">The formula's terms in order, signed so that they add up to <paramref name="Mw"/>.</param>
public sealed record TierLimit(
    string Participant, string Lap, MarketPeriod Period, TimeOfUse Tou, Mw Mw, IReadOnlyList<LimitTerm> Terms)
{
    internal TierLimit Less(string label, Mw mw) => Plus(label, -mw);

    internal TierLimit AtLeastZero() => Mw < Mw.Zero ? Plus("Raised to zero", -Mw) : this;

    private TierLimit Plus(string label, Mw mw) => this with { Mw = Mw + mw, Terms = [.. Terms, new LimitTerm(label, mw)] };
}

public sealed record LimitTerm(string Label, Mw Mw);
