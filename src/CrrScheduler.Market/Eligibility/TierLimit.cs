using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Eligibility;

/// <summary>The most that an LSE may nominate to a LAP and its sub-LAPs, with the arithmetic that led to it.</summary>
/// <param name="Lap">A LAP, or <see cref="Exports"/>.</param>
/// <param name="Terms">The formula's terms in order, signed so that they add up to <paramref name="Mw"/>.</param>
public sealed record TierLimit(
    string Participant,
    string Lap,
    MarketPeriod Period,
    TimeOfUse Tou,
    Mw Mw,
    IReadOnlyList<LimitTerm> Terms
)
{
    /// <summary>Stands for the LAP of an LSE outside the ISO's area, whose one limit covers all of its interties.</summary>
    public const string Exports = "exports";

    /// <summary>Where the nominations of an LSE outside the area end. Empty for any other.</summary>
    public IReadOnlyList<string> Interties { get; init; } = [];

    /// <summary>The load that the limit rests on, after migration.</summary>
    public Mw LoadMetric { get; init; }

    public Mw AdjustedLoadMetric { get; init; }

    /// <summary>The only paths that may be nominated. Null where any may.</summary>
    public IReadOnlyList<Cap>? Paths { get; init; }

    /// <summary>The only sources that may be nominated, shared by all of the LSE's LAPs. Null where any may.</summary>
    public IReadOnlyList<Cap>? Sources { get; init; }

    /// <summary>Refuses sub-LAPs in a tier that takes them in other years.</summary>
    public bool LapOnly { get; init; }

    /// <summary>Where every limit starts.</summary>
    public static TierLimit OfLoad(
        string participant,
        string lap,
        MarketPeriod period,
        TimeOfUse tou,
        Mw metric,
        string label = "Load metric"
    ) => new(participant, lap, period, tou, metric, [new LimitTerm(label, metric)]) { LoadMetric = metric };

    /// <summary>Whether a nomination to this sink counts against the limit.</summary>
    public bool Covers(string sink, LocationMap locations) =>
        Interties.Count > 0 ? Interties.Contains(sink) : locations.LapOf(sink) == Lap;

    internal TierLimit Plus(string label, Mw mw) =>
        this with
        {
            Mw = Mw + mw,
            Terms = [.. Terms, new LimitTerm(label, mw)],
        };

    internal TierLimit Less(string label, Mw mw) => Plus(label, -mw);

    internal TierLimit AtLeastZero() => Mw < Mw.Zero ? Plus("Raised to zero", -Mw) : this;

    /// <summary>
    /// The term is there even when it takes nothing off, so that the reader sees both sides of "the lesser of".
    /// </summary>
    internal TierLimit AtMost(string label, Mw most) => Less(label, (Mw - most).AtLeastZero());
}

/// <param name="Label">For people. Its wording may change.</param>
public sealed record LimitTerm(string Label, Mw Mw)
{
    /// <summary>Names a term that programs look for, and never changes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Code { get; init; }
}

/// <summary>The most that may be nominated on one path, or from one source to any sink.</summary>
/// <param name="Terms">Signed so that they add up to <paramref name="Mw"/>.</param>
public sealed record Cap(string Source, string? Sink, Mw Mw, IReadOnlyList<LimitTerm> Terms)
{
    /// <summary>Leaves out the terms that are 0, and is never below 0 itself.</summary>
    internal static Cap Of(string source, string? sink, params IEnumerable<LimitTerm> terms)
    {
        var shown = terms.Where(term => term.Mw != Mw.Zero).ToList();
        var sum = shown.Sum(term => term.Mw);
        return new(
            source,
            sink,
            sum.AtLeastZero(),
            sum < Mw.Zero ? [.. shown, new LimitTerm("Raised to zero", -sum)] : shown
        );
    }
}
