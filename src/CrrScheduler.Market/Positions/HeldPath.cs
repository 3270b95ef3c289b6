using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Market.Positions;

/// <summary>What CRRs must share to be netted. An obligation also nets against its reverse; an option never does.</summary>
internal sealed record HeldPath(string Source, string Sink, TimeOfUse Tou, Hedge Hedge)
{
    /// <summary>Tells apart the parts of a time of use that <see cref="Position.Within"/> names. Empty for the whole.</summary>
    public string Part { get; private init; } = "";

    public static HeldPath Of(Position position) =>
        new(position.Source, position.Sink, position.Tou, position.Hedge) { Part = string.Concat(position.Within) };

    public static HeldPath Of(LinePath line) =>
        new(line.Source, line.Sink, line.Tou, line.Hedge) { Part = string.Concat(line.Within ?? []) };

    /// <summary>The same for a path and for the one that it nets against.</summary>
    public HeldPath EitherWay() =>
        Hedge == Hedge.Obligation && string.CompareOrdinal(Source, Sink) > 0
            ? this with
            {
                Source = Sink,
                Sink = Source,
            }
            : this;
}
