using System.Text.Json.Serialization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Settlement;
using NodaTime;

namespace CrrScheduler.Market.Positions;

/// <summary>What a holder has on one path on a day, net of all that it gave up.</summary>
/// <param name="Until">The last day on which it has just this much.</param>
/// <param name="Value">Of all that it holds on the path from that day on, at the last auctions. Null where none priced any of it.</param>
/// <param name="IsValuedInFull">False where some of those months have no auction price yet.</param>
/// <param name="Paid">What the path has paid it up to today, settled or not.</param>
internal sealed record NetPosition(
    string Source,
    string Sink,
    TimeOfUse Tou,
    Hedge Hedge,
    Mw Mw,
    LocalDate Until,
    decimal? Value,
    bool IsValuedInFull,
    decimal Paid
)
{
    /// <inheritdoc cref="Position.HoursNote"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? HoursNote { get; init; }

    /// <param name="ahead">One holder's netted positions, from the day on.</param>
    /// <param name="paid">By <see cref="HeldPath.EitherWay"/>.</param>
    public static List<NetPosition> On(
        LocalDate day,
        IReadOnlyList<Position> ahead,
        AuctionValues values,
        IReadOnlyDictionary<HeldPath, decimal> paid
    )
    {
        var byPath = ahead.ToLookup(position => HeldPath.Of(position).EitherWay());
        return
        [
            .. from now in ahead
            where now.Term.Contains(day)
            let path = HeldPath.Of(now).EitherWay()
            let months = byPath[path]
                .SelectMany(run => values.ByMonth(run), (run, price) => run.Mw.Value * price)
                .ToList()
            select new NetPosition(
                now.Source,
                now.Sink,
                now.Tou,
                now.Hedge,
                now.Mw,
                now.Term.End,
                months.Exists(value => value is not null) ? Cents.Round(months.Sum()!.Value) : null,
                !months.Contains(null),
                paid.GetValueOrDefault(path)
            )
            {
                HoursNote = now.HoursNote,
            },
        ];
    }
}
