using System.CommandLine;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Benchmarks;

/// <summary>
/// Times the whole of <c>crr clear</c> beside OR-Tools and a yardstick. The size is a number of simulated bids.
/// </summary>
internal sealed class WholeClearing : IBenchmark
{
    private const double MostSeconds = 60;
    private const double MostMiB = 3 * 1024;
    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(10);

    private readonly Option<string> _case = new("--case")
    {
        Description =
            "A case to clear; with a size, its grid and fixed CRRs under simulated bids. Default: generated grids.",
    };

    private readonly Option<string> _crr = new("--crr")
    {
        Description = "A published crr. Default: the plain build, which starts slower.",
        DefaultValueFactory = _ => Path.Combine(AppContext.BaseDirectory, "crr"),
    };

    private readonly Option<string> _yardstick = new("--yardstick")
    {
        Description = "A program to run as PROGRAM CASE OUT.",
    };
    private readonly Option<int> _runs = new("--runs")
    {
        Description = "Runs of crr and the yardstick.",
        DefaultValueFactory = _ => 3,
    };

    private readonly Option<int> _orToolsSeconds = new("--or-tools-seconds")
    {
        Description = "How long OR-Tools may take; 0 leaves it out.",
        DefaultValueFactory = _ => 60,
    };

    public string Name => "clearing";

    public IEnumerable<Option> Options => [_case, _crr, _yardstick, _runs, _orToolsSeconds];

    public ParseResult Call { private get; set; } = null!;

    public async Task<bool> RunAsync(int? size)
    {
        var work = Directory.CreateTempSubdirectory("crr-benchmark-");
        try
        {
            var met = true;
            foreach (var (title, folder) in Cases(size, Path.Combine(work.FullName, "case")))
            {
                Console.WriteLine(title);
                met &= await TimeAsync(folder, work.FullName);
            }

            return met;
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    private IEnumerable<(string Title, string Folder)> Cases(int? bids, string scratch)
    {
        if (Call.GetValue(_case) is { } given)
        {
            yield return bids is null
                ? (given, given)
                : Written(SimulatedAuction.On(CaseFiles.Read(given), bids.Value));
            yield break;
        }

        yield return Written(SimulatedAuction.OnGeneratedGrid(buses: 240, bids ?? 2_000));
        yield return Written(SimulatedAuction.OnGeneratedGrid(buses: 2_000, bids ?? 40_000));

        (string, string) Written(MarketCase market)
        {
            CaseFiles.Write(market).WriteTo(scratch);
            return ($"{market.Bids.Count:N0} simulated bids on {market.Model.Network.Buses.Count:N0} buses", scratch);
        }
    }

    /// <summary>The two take turns, so that a busy spell slows both.</summary>
    private async Task<bool> TimeAsync(string folder, string work)
    {
        List<TimedRun> ours = [],
            theirs = [];
        do
        {
            ours.Add(
                await TimedRun.OfAsync(
                    Call.GetRequiredValue(_crr),
                    ["clear", folder, "--out", Path.Combine(work, "ours")],
                    TimeLimit
                )
            );
            if (Call.GetValue(_yardstick) is { } program)
                theirs.Add(await TimedRun.OfAsync(program, [folder, Path.Combine(work, "theirs")], TimeLimit));
        } while (ours.Count < Call.GetValue(_runs));

        var crr = TimedRun.Typical(ours);
        Console.WriteLine($"  crr clear {crr}");
        if (theirs.Count > 0 && TimedRun.Typical(theirs) is var yardstick)
            Console.WriteLine($"  yardstick {yardstick} ({yardstick.Seconds / crr.Seconds:F1} times as long)");
        if (Call.GetValue(_orToolsSeconds) is > 0 and var seconds)
        {
            var self = Path.Combine(AppContext.BaseDirectory, AppDomain.CurrentDomain.FriendlyName);
            var orTools = await TimedRun.OfAsync(self, ["or-tools", "--case", folder], TimeSpan.FromSeconds(seconds));
            Console.WriteLine($"  OR-Tools  {orTools}");
        }

        return crr is { Failure: null, Seconds: <= MostSeconds, PeakMiB: <= MostMiB };
    }
}
