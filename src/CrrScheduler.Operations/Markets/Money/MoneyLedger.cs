using CrrScheduler.Market.Money;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Money;

/// <summary>The one writer of money, in double entry. It only grows. The caller holds the market's lock.</summary>
internal sealed class MoneyLedger(CrrDb db)
{
    public async Task<Booking> BookAsync(Booking booking, IEnumerable<MoneyEntry> entries)
    {
        var net = MoneyEntry.Net(entries);
        if (db.Database.CurrentTransaction is null)
            throw new InvalidOperationException("Money is booked inside a transaction.");
        if (net.Sum(entry => entry.Amount) != 0 || net.Exists(entry => entry.Amount != Cents.Round(entry.Amount)))
            throw new InvalidOperationException(
                $"The entries for {booking.Subject} are not whole cents that sum to 0."
            );

        var number = (await db.Set<Booking>().MaxAsync(each => (int?)each.Number) ?? 0) + 1;
        var booked = db.Add(booking with { Number = number }).Entity;
        db.AddRange(
            net.Select(entry => new BookedEntry(number, entry.Account, entry.Holder, entry.Month, entry.Amount))
        );
        await db.SaveChangesAsync();
        return booked;
    }

    /// <summary>Books a revision of an auction or a month: the difference from what its earlier revisions booked.</summary>
    /// <param name="whole">Its entries, as if there had been no earlier revision.</param>
    public async Task ReviseAsync(Booking booking, IEnumerable<MoneyEntry> whole) =>
        await BookAsync(
            booking,
            whole.Concat((await EntriesAsync(booking.Kind, booking.Subject)).Select(entry => entry.Reversed()))
        );

    public Task<Booking?> FindAsync(BookingKind kind, string subject, string reference) =>
        Of(kind, subject).AsNoTracking().SingleOrDefaultAsync(booking => booking.Reference == reference);

    /// <param name="reference">Null for those of every booking of that kind and subject.</param>
    public async Task<List<MoneyEntry>> EntriesAsync(BookingKind kind, string subject, string? reference = null) =>
        await (
            from booking in Of(kind, subject)
            where reference == null || booking.Reference == reference
            join entry in db.Set<BookedEntry>() on booking.Number equals entry.Booking
            select new MoneyEntry(entry.Account, entry.Holder, entry.Month, entry.Amount)
        ).ToListAsync();

    private IQueryable<Booking> Of(BookingKind kind, string subject) =>
        db.Set<Booking>().Where(booking => booking.Kind == kind && booking.Subject == subject);
}
