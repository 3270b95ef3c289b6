using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>Which CRRs to list. What is left null does not narrow the list.</summary>
internal sealed record HoldingsFilter
{
    /// <summary>The ledger as it stood when this market day ended. Null is now.</summary>
    public LocalDate? AsOf { get; init; }

    public string? Holder { get; init; }

    /// <summary>With <see cref="Sink"/>, a path. The reverse path is listed too, since it is how MW are given up.</summary>
    public string? Source { get; init; }

    public string? Sink { get; init; }

    /// <summary>The CRRs valid on any of its days. Null is all that had not ended by <see cref="AsOf"/>.</summary>
    public MarketPeriod? Period { get; init; }

    public TimeOfUse? Tou { get; init; }

    /// <summary>What issued them. Without a period it also finds those that have ended.</summary>
    public string? Cause { get; init; }

    /// <summary>From a user's words, of which any may be blank.</summary>
    public static HoldingsFilter Parse(
        string? asOf,
        string? holder,
        string? source,
        string? sink,
        string? period,
        string? tou
    ) =>
        new()
        {
            AsOf = Given(asOf) is null ? null : Typed.Date("as-of", asOf),
            Holder = Given(holder),
            Source = Given(source),
            Sink = Given(sink),
            Period = Given(period) is null ? null : Typed.Period("period", period),
            Tou = Given(tou) is null ? null : Typed.Keyword<TimeOfUse>("tou", tou),
        };

    private static string? Given(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();
}

/// <summary>A CRR with the publication that made it: a market, a revision of one, a migration, a trade or an import.</summary>
internal sealed record TracedHolding(LedgerEntry Entry, Publication Publication);

/// <summary>Who held what, as of any date.</summary>
internal sealed class HoldingsRegister(CrrDb db, CrrLedger ledger, MarketInputs inputs, IClock clock)
{
    /// <summary>By id, to be read a page at a time. A holder also finds what the ISO holds for it.</summary>
    public async Task<IQueryable<LedgerEntry>> EntriesAsync(HoldingsFilter filter)
    {
        var calendar = await inputs.CalendarAsync();
        if (filter.Period is { Kind: PeriodKind.Season } season && !calendar.SeasonsOf(season.Year).Contains(season))
            throw new BadInputException(FaultCodes.NotFound, "period", $"the calendar has no season {season}");
        var today = calendar.DateOf(clock.GetCurrentInstant());
        var days = filter.Period is { } period
            ? calendar.TermOf(period)
            : new Term(filter.AsOf ?? today, LocalDate.MaxIsoValue);
        var holder = filter.Holder;
        var source = filter.Source;
        var sink = filter.Sink;
        var tou = filter.Tou;
        var cause = filter.Cause;
        var endedToo = cause is not null && filter.Period is null;
        Instant? asOf =
            filter.AsOf is { } day && day < today
                ? calendar.StartOf(day.PlusDays(1)) - Duration.FromNanoseconds(1000)
                : null;
        return from entry in endedToo ? ledger.Entries(asOf) : ledger.NotEndedBefore(days.Start, asOf)
            where entry.FirstDay <= days.End
            where holder == null || entry.Holder == holder || entry.HeldFor == holder
            where (tou == null || entry.Tou == tou) && (cause == null || entry.Cause == cause)
            where
                (
                    (source == null || entry.Source == source || entry.Hub == source)
                    && (sink == null || entry.Sink == sink)
                )
                || (
                    (source == null || entry.Sink == source || entry.Hub == source)
                    && (sink == null || entry.Source == sink)
                )
            orderby entry.Id
            select entry;
    }

    public async Task<List<TracedHolding>> FindAsync(HoldingsFilter filter)
    {
        var found = await (
            from entry in await EntriesAsync(filter)
            join publication in db.Set<Publication>().AsNoTracking()
                on new { entry.Cause, entry.Revision } equals new { publication.Cause, publication.Revision }
            select new TracedHolding(entry, publication)
        ).ToListAsync();
        return [.. found.OrderBy(each => each.Entry.Id, StringComparer.Ordinal)];
    }

    public Task<Publication> PublicationOfAsync(LedgerEntry entry) =>
        db.Set<Publication>()
            .AsNoTracking()
            .SingleAsync(each => each.Cause == entry.Cause && each.Revision == entry.Revision);

    /// <summary>The columns of <c>holdings.csv</c>, and then where each CRR came from.</summary>
    public async Task<Table> TableAsync(HoldingsFilter filter)
    {
        var calendar = await inputs.CalendarAsync();
        var times = calendar.TimesOfUse;
        return Table.Of(
            "id,holder,source,sink,mw,hedge,tou,start,end,origin,hub,held_for,cause,revision,published,reason"
                + (times.Changes.Count > 0 ? ",hours_of" : ""),
            await FindAsync(filter),
            each =>
            {
                var (crr, by) = each;
                object?[] cells =
                [
                    crr.Id,
                    crr.Holder,
                    crr.Source,
                    crr.Sink,
                    crr.Mw,
                    crr.Hedge,
                    crr.Tou,
                    crr.FirstDay,
                    crr.LastDay,
                    crr.Origin,
                    crr.Hub,
                    crr.HeldFor,
                    by.Cause,
                    by.Revision,
                    calendar.MarketTime(by.At),
                    by.Reason,
                ];
                return times.Changes.Count > 0 ? [.. cells, times.YearKept(crr.Crr.Hours, crr.FirstDay)] : cells;
            }
        );
    }
}
