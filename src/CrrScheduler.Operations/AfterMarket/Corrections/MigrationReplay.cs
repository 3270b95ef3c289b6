using CrrScheduler.Calendar;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Screenings;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>Moves the same shares of a corrected base.</summary>
internal sealed class MigrationReplay(CrrDb db, MarketInputs inputs, Roster roster, Standings standings) : ICauseReplay
{
    public CauseKind Kind => CauseKind.Migration;

    public async Task<LedgerChange?> ReplayAsync(IssuedBatch batch, Replay replay, CancellationToken cancel)
    {
        var month = MarketPeriod.Parse(batch.Cause[Causes.Migration.Length..]);
        var effective = new LocalDate(month.Year, month.Number, 1);
        if (
            !replay.Changed.Exists(crr =>
                crr.Term.End >= effective
                && crr.Origin
                    is Origin.Seasonal
                        or Origin.LongTerm
                        or Origin.SeasonalMigration
                        or Origin.LongTermMigration
            )
        )
            return null;

        var statements = await db.Set<MigrationStatement>()
            .AsNoTracking()
            .Where(each => each.Effective == effective)
            .ToListAsync(cancel);
        var losses = statements
            .SelectMany(statement =>
                statement.Parts.Select(part => part.Loss).Where(loss => loss.From == statement.Lse)
            )
            .OrderBy(loss => loss.Udc, StringComparer.Ordinal)
            .ThenBy(loss => loss.From, StringComparer.Ordinal)
            .ThenBy(loss => loss.To, StringComparer.Ordinal);
        var territories = MigrationRun.TerritoriesOf(
            (await roster.AllAsync()).Where(each => each.Kind == ParticipantKind.Udc),
            await inputs.ModelAsync()
        );
        var holdings = replay.Ledger.Before(batch, new Term(effective, LocalDate.MaxIsoValue));

        // The ISO holds for those that it held for, and for one that gains only now and may not.
        var barred = (await standings.BarredAsync()).Keys.Except(batch.Gains.Select(crr => crr.Holder));
        var withheld = batch.Gains.Select(crr => crr.HeldFor).OfType<string>().Concat(barred).ToHashSet();
        var rows = new Migration(effective, await inputs.CalendarAsync(), holdings, territories)
            .Moves(losses)
            .SelectMany(move =>
                new[]
                {
                    withheld.Contains(move.Loss.To)
                        ? move.Gained with
                        {
                            Holder = Crr.Iso,
                            HeldFor = move.Loss.To,
                        }
                        : move.Gained,
                    move.Lost,
                }
            );
        return new LedgerChange(batch.Cause, [.. rows], ApprovedBy: "");
    }
}

/// <summary>Hands over what the ISO would have held on that day.</summary>
internal sealed class HandoverReplay(MarketInputs inputs) : ICauseReplay
{
    public CauseKind Kind => CauseKind.Handover;

    public async Task<LedgerChange?> ReplayAsync(IssuedBatch batch, Replay replay, CancellationToken cancel)
    {
        var seller = new Seller(Crr.Iso, HeldFor: batch.Cause.Split(':')[1]);
        if (!replay.Changed.Exists(seller.Has))
            return null;

        var nextDay = (await inputs.CalendarAsync()).DateOf(batch.At).PlusDays(1);
        var rows = replay
            .Ledger.Before(batch, new Term(nextDay, LocalDate.MaxIsoValue))
            .Where(seller.Has)
            .OrderBy(crr => crr.Id, StringComparer.Ordinal);
        return new LedgerChange(
            batch.Cause,
            HeldCrrs.Handover(batch.Cause, seller.HeldFor!, HeldCrrs.Outstanding([.. rows], nextDay)),
            ApprovedBy: ""
        );
    }
}
