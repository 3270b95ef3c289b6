using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Import;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Tests.Import;

public sealed class ImportTests
{
    private const string Holdings = "id,holder,source,sink,mw,hedge,tou,start,end,origin\n";

    private static readonly Dictionary<string, string> Sample = new()
    {
        ["README.txt"] = "Notes.",
        ["rules.json"] = """{"firstYear": {"year": 2028}}""",
        ["model/market.json"] = "{}",
        ["model/network.m"] = """
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9];
            mpc.branch = [1 2 0 0.1 0 500 0 0 0 0 1 -360 360; 1 2 0 0.1 0 500 0 0 0 0 1 -360 360];
            """,
        ["model/pnodes.csv"] = "pnode,type,bus\nG1,generator,1\nG2,generator,1\nTIE,intertie,1\nL2,load,2\n",
        ["model/apnodes.csv"] = "apnode,type,pnode,factor\nLAP,lap,L2,1\nHUB,hub,G1,0.5\nHUB,hub,G2,0.5\n",
        ["planned-outages.csv"] = "id,branch,start,end\nO1,1_2_2,2058-03-01,2058-03-20\n",
        ["retired-nodes.csv"] = "retired,replacement,effective,retested\nRETIRED,g1,2020-04-01,no\n",
        ["participants.csv"] =
            "id,name,kind,laps,registered\nA,\"=Ampère, Inc.\",LSE,lap,yes\nB,Bolt,lse,LAP,no\nU,Wires,udc,LAP,no\n",
        ["load-statuses.csv"] = "participant,kind,interties\nB,outside area,tie\n",
        ["verified-sources.csv"] =
            "participant,source,kind,mw,generator_mw,start,end\nA,G1,owned,50,100,2058-01-01,2058-12-31\n",
        ["load/a.csv"] =
            "date,hour,mw\n"
            + string.Concat(
                CalendarFile
                    .Read(CalendarFile.Default)
                    .HoursOf(Term.OfYear(2026))
                    .Select(hour => $"{hour.Date:uuuu-MM-dd},{hour.HourEnding},{hour.Date.Month}00\n")
            ),
        ["existing-rights.csv"] = Holdings + "TOR1,A,TIE,LAP,5,option,on,2058-01-01,2058-12-31,tor\n",
        ["holdings.csv"] =
            Holdings
            + """
                LT,a,hub,LAP,50,obligation,on,2058-01-01,2058-03-31,long-term
                LT,A,HUB,LAP,50,obligation,on,2059-01-01,2059-03-31,long-term
                CF,A,LAP,G2,10,obligation,on,2058-01-01,2058-03-31,long-term
                M1,B,LAP,G2,1,obligation,on,2058-02-01,2058-03-31,long-term-migration
                M2,A,G2,LAP,1,obligation,on,2058-02-01,2058-03-31,long-term-migration
                PAST,A,RETIRED,LAP,1,obligation,off,2020-01-01,2020-03-31,seasonal

                """,
        ["load-transfers.csv"] = "effective,udc,lap,from,to,season,tou,mw\n2027-02-01,U,LAP,A,B,1,on,12.5\n",
        ["earlier-transfers.csv"] = "udc,class,from,to,customers,id\nU,residential,A,B,10,T1\n",
    };

    [Fact]
    public async Task A_market_is_imported_once_and_its_export_imports_to_the_same_bytes()
    {
        await using var market = await EmptyAsync();
        await ImportAsync(market, Folder());

        Assert.Equal(
            ["CF A HUB", "LT/2058-01-01 A ", "LT/2059-01-01 A ", "M1 B HUB", "M2 A HUB", "PAST A ", "TOR1 A "],
            (await market.RowsAsync<LedgerEntry>())
                .Select(entry => $"{entry.Id} {entry.Holder} {entry.Hub}")
                .Order(StringComparer.Ordinal)
        );
        var lse = await market.UseAsync((Roster roster) => roster.GetAsync("A"));
        var metrics = await market.UseAsync((LoadDesk desk) => desk.MetricsAsync(ProcessId.Annual(2028), lse));
        Assert.Equal(
            [300, 600, 900, 1200],
            metrics.Where(metric => metric is { Tou: TimeOfUse.On, Lap: "LAP" }).Select(metric => metric.Mw.Value)
        );

        var again = Folder(
            [("holdings.csv", Holdings + "LT,A,HUB,LAP,50,obligation,on,2059-01-01,2059-03-31,long-term\n")],
            only: true
        );
        Assert.Equal(
            "holdings.csv, line 2: LT is in the ledger already, and is never issued twice",
            await RefusalAsync(market, again)
        );

        var first = await ExportAsync(market);
        await using var copy = await EmptyAsync();
        await ImportAsync(copy, first);
        Assert.Equal(Contents(first), Contents(await ExportAsync(copy)));
        Assert.Equal("=Ampère, Inc.", (await copy.UseAsync((Roster roster) => roster.GetAsync("A"))).Name);
        Assert.All(Directory.GetFiles(first, "*.csv"), file => Assert.True(File.ReadAllLines(file).Length > 1, file));
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((MarketExport export) => export.WriteAsync(first, "operator"))
        );
    }

    [Fact]
    public async Task A_column_that_is_left_out_changes_nothing()
    {
        await using var market = await EmptyAsync();
        await ImportAsync(
            market,
            Folder([
                (
                    "participants.csv",
                    "id,name,kind,laps,registered,nda\nA,Amp,LSE,LAP,yes,yes\nB,Bolt,lse,LAP,no,no\nU,Wires,udc,LAP,no,no\n"
                ),
            ])
        );

        await ImportAsync(
            market,
            Folder([("participants.csv", "id,name,kind,laps,registered\nA,Amp,LSE,LAP,yes\n")], only: true)
        );

        Assert.True((await market.UseAsync((Roster roster) => roster.GetAsync("A"))).SignedNda);
    }

    [Fact]
    public async Task An_allocated_option_is_refused()
    {
        await using var market = await EmptyAsync();
        var option = Holdings + "X,A,G1,LAP,5,option,on,2058-01-01,2058-03-31,seasonal\n";

        Assert.Contains(
            "options are not allocated",
            await RefusalAsync(market, Folder([("holdings.csv", option)])),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_dry_run_and_a_faulty_folder_change_nothing_and_every_fault_is_listed()
    {
        await using var market = await EmptyAsync();
        Assert.Contains(("holdings.csv", 6), (await ImportAsync(market, Folder(), isDryRun: true)).Counts);

        var refusal = await RefusalAsync(
            market,
            Folder([
                ("holding.csv", Holdings),
                (
                    "holdings.csv",
                    Holdings
                        + """
                        X,U,G9,LAP,1,obligation,on,2058-01-01,2058-03-31,seasonal
                        Y,A,LAP,G1,1,obligation,on,2058-01-01,2058-03-31,seasonal
                        """
                ),
                ("planned-outages.csv", "id,branch,start,end\nO1,7_8_1,2058-03-01,2058-03-20\n"),
                ("load/a.csv", string.Join('\n', Sample["load/a.csv"].Split('\n').Take(25))),
                ("load/nobody.csv", ""),
            ])
        );

        string[] expected =
        [
            "unknown file 'holding.csv'; did you mean holdings.csv?",
            "holdings.csv, line 2: unknown holder 'U'",
            "holdings.csv, line 2: unknown location 'G9'",
            "holdings.csv, line 3: an allocated CRR into a generator",
            "planned-outages.csv, line 2, column branch: unknown branch",
            "load/a.csv (2026), column LAP: the series has no load for 8736",
            "load/nobody.csv: unknown LSE 'nobody'",
        ];
        Assert.Equal(expected, refusal.Split('\n'), (wanted, line) => line.Contains(wanted, StringComparison.Ordinal));
        Assert.Empty(await market.RowsAsync<Participant>());
        Assert.Empty(await market.RowsAsync<LedgerEntry>());
        Assert.Empty(await market.RowsAsync<AuditEntry>());
    }

    [Fact]
    public async Task A_faulty_participant_is_not_blamed_on_the_rows_that_name_it()
    {
        await using var market = await EmptyAsync();

        var refusal = await RefusalAsync(
            market,
            Folder([
                ("participants.csv", "id,name,kind,laps,registered\nA,Ampere,lse,NOWHERE,yes\nISO,Us,lse,LAP,no\n"),
            ])
        );

        Assert.Equal(
            ["participants.csv, line 2, column laps", "participants.csv, line 3"],
            refusal.Split('\n').Select(line => line.Split(':')[0])
        );
    }

    [Theory]
    [InlineData("OLD,G1\nG1,OLD", "line 3, column replacement: G1 would replace itself")]
    [InlineData("OLD,G1\nOLD,G2", "line 3, column retired: OLD is already retired")]
    [InlineData("OLD,OLDER", "line 2: unknown node 'OLDER'")]
    [InlineData("G2,L2", "line 2: L2 is not a generator or an intertie")]
    public async Task Every_retired_node_leads_to_one_that_the_model_has(string pairs, string fault)
    {
        await using var market = await EmptyAsync();
        var rows = string.Concat(pairs.Split('\n').Select(pair => $"{pair},2020-04-01,no\n"));

        var refusal = await RefusalAsync(
            market,
            Folder([("retired-nodes.csv", $"retired,replacement,effective,retested\n{rows}")])
        );

        Assert.StartsWith($"retired-nodes.csv, {fault}", refusal, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_export_imports_after_a_verified_source_and_an_LSEs_intertie_have_retired()
    {
        await using var market = await EmptyAsync();
        await ImportAsync(market, Folder());
        var retired = "retired,replacement,effective,retested\nG1,G2,2058-04-01,no\nTIE,G2,2058-04-01,no\n";
        await ImportAsync(market, Folder([("retired-nodes.csv", retired)], only: true));

        var first = await ExportAsync(market);
        await using var copy = await EmptyAsync();
        await ImportAsync(copy, first);

        Assert.Equal(Contents(first), Contents(await ExportAsync(copy)));
    }

    [Fact]
    public async Task An_imported_calendar_moves_what_was_planned()
    {
        await using var market = await EmptyAsync();
        await market.UseAsync((Planner planner) => planner.PlanAsync(ProcessId.Monthly(2058, 3)));
        var calendar = CalendarFile
            .Default.Text()
            .Replace("America/Los_Angeles", "America/New_York", StringComparison.Ordinal);

        await ImportAsync(market, Folder([("calendar.yaml", calendar)]));

        // 08:00 in New York, on Wednesday 2 January.
        Assert.Equal(
            Instant.FromUtc(2058, 1, 2, 13, 0),
            (await market.StepAsync("2058-03/migration-window/open")).DueAt
        );
    }

    private static async Task<TestMarket> EmptyAsync() =>
        await TestMarket.ConnectAsync(
            await MarketSnapshots.EmptyAsync(MarketMode.Live),
            MarketMode.Live,
            TestMarket.NoWorker
        );

    private static string Folder((string Name, string Text)[]? changes = null, bool only = false)
    {
        var folder = TestPostgres.NewDataFolder();
        foreach (
            var (name, text) in Sample.Where(_ => !only).Select(file => (file.Key, file.Value)).Concat(changes ?? [])
        )
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
            File.WriteAllText(Path.Combine(folder, name), text);
        }

        return folder;
    }

    private static Task<ImportReport> ImportAsync(TestMarket market, string folder, bool isDryRun = false) =>
        market.UseAsync((MarketImport import) => import.RunAsync(folder, isDryRun, "operator"));

    private static async Task<string> RefusalAsync(TestMarket market, string folder) =>
        (await Assert.ThrowsAsync<BadInputException>(() => ImportAsync(market, folder))).Message;

    private static async Task<string> ExportAsync(TestMarket market)
    {
        var folder = TestPostgres.NewDataFolder();
        await market.UseAsync((MarketExport export) => export.WriteAsync(folder, "operator"));
        return folder;
    }

    private static IEnumerable<string> Contents(string folder) =>
        Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(file => $"{Path.GetRelativePath(folder, file)}\n{File.ReadAllText(file)}");
}
