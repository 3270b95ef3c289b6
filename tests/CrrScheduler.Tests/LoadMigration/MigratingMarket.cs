using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.LoadMigration;

/// <summary>
/// A simulated market with a UDC that files only when a test does. In its LAP, OLD holds a CRR for the first season of 2027, NEW
/// holds none, and SOON is not registered.
/// </summary>
internal sealed record MigratingMarket(TestMarket Test, string Lap) : IAsyncDisposable
{
    public const string Udc = "GRID";

    public static readonly string Rates =
        "udc,class,season,tou,kw_per_customer\n"
        + string.Concat(
            from season in "1234"
            from tou in "on off".Split(' ')
            select $"{Udc},Residential,{season},{tou},5125.000\n"
        );

    public static Task<MigratingMarket> OpenAsync(params ProcessId[] months) => OpenAsync(Mw.Truncate(750), months);

    public static async Task<MigratingMarket> OpenAsync(Mw held, params ProcessId[] months) =>
        await JoinAsync(await StartAsync(Small(months)), held);

    /// <summary>Runs on to the opening of March's migration window.</summary>
    public static async Task<MigratingMarket> JoinAsync(TestMarket test, Mw held)
    {
        var locations = new LocationMap(Small(March).Model);
        var market = new MigratingMarket(test, locations.Laps[0]);
        await market.SaveAsync(Udc, ParticipantKind.Udc, registered: false);
        await market.SaveAsync("SOON", ParticipantKind.Lse, registered: false);
        await market.RegisterAsync("OLD");
        await market.RegisterAsync("NEW");
        await test.IssueAsync(
            new Crr(
                "AWARD",
                "OLD",
                locations.Sources[0],
                market.Lap,
                held,
                Hedge.Obligation,
                TimeOfUse.On,
                new Term(new(2027, 1, 1), new(2027, 3, 31)),
                Origin.Seasonal
            )
        );
        await test.RunToAsync("2027-03/migration-window/open");
        return market;
    }

    public Task RegisterAsync(string lse) => SaveAsync(lse, ParticipantKind.Lse, registered: true);

    /// <param name="transfers">Lines of class, from, to, customers, id and status.</param>
    public Task<MigrationFiling> FileAsync(
        ProcessId process,
        string transfers,
        int oldServes,
        int newServes = 0,
        bool withRates = true
    ) =>
        Test.UseAsync(
            (MigrationDesk desk) =>
                desk.SubmitAsync(
                    process,
                    Udc,
                    new UdcUpload(
                        Csv(
                            "udc,class,from,to,customers,id,status\n"
                                + string.Concat(
                                    transfers
                                        .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                                        .Select(line => $"{Udc},{line}\n")
                                ),
                            "transfers.csv"
                        ),
                        Csv(
                            $"udc,lse,class,customers\n{Udc},OLD,Residential,{oldServes}\n{Udc},NEW,Residential,{newServes}\n",
                            "customers.csv"
                        ),
                        withRates ? Csv(Rates, "rates.csv") : null
                    ),
                    "clerk"
                )
        );

    /// <summary>The CRRs of a cause that this market's own LSEs are a party to.</summary>
    public async Task<List<string>> IssuedAsync(string cause) =>
        [
            .. (await Test.RowsAsync<LedgerEntry>())
                .Where(entry =>
                    entry.Cause.StartsWith(cause, StringComparison.Ordinal)
                    && entry.Crr.Beneficiary is "OLD" or "NEW" or "SOON"
                )
                .OrderBy(entry => entry.Id, StringComparer.Ordinal)
                .Select(entry =>
                    $"{entry.Holder} {(entry.Sink == Lap ? "in" : "out")} {entry.Mw} from {entry.FirstDay:uuuu-MM-dd}"
                ),
        ];

    public ValueTask DisposeAsync() => Test.DisposeAsync();

    private Task SaveAsync(string id, ParticipantKind kind, bool registered) =>
        Test.UseAsync(
            (ParticipantDesk desk) =>
                desk.SaveAsync(
                    new Participant
                    {
                        Id = id,
                        Name = id,
                        Kind = kind,
                        Laps = [Lap],
                        Registered = registered,
                    },
                    Decision.Actor
                )
        );
}
