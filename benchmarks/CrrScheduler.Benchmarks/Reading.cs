using System.Diagnostics;
using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Benchmarks;

/// <summary>
/// Whether ten times the rows take at most twelve times the time and memory. The size is the smaller file's rows.
/// </summary>
internal sealed class Reading : IBenchmark
{
    private const int Growth = 10;
    private const double MostGrowth = 12;
    private const int Runs = 5;

    public string Name => "reading";

    public Task<bool> RunAsync(int? size)
    {
        var rows = size ?? 100_000;
        return Task.FromResult(
            Scales("bids", rows, Bids, file => OrderFiles.ReadBids(file, model: null))
                & Scales("holdings", rows, Holdings, file => HoldingsFile.Read(file))
                & Scales("load", rows / 4, Load, file => LoadFile.Read([file], SimulatedAuction.Calendar))
        );
    }

    private static bool Scales(string kind, int rows, Func<int, byte[]> write, Func<InputFile, object> read)
    {
        // The larger goes first, so that the smaller does not pay for compiling the reader.
        var large = Measure(new InputFile($"{kind}.csv", write(Growth * rows)), read);
        var small = Measure(new InputFile($"{kind}.csv", write(rows)), read);
        var time = large.Seconds / small.Seconds;
        var memory = large.MiB / small.MiB;
        Console.WriteLine(
            $"{kind}: {rows:N0} rows in {small.Seconds:F3} s and {small.MiB:F0} MiB, {Growth * rows:N0} in {large.Seconds:F3} s "
                + $"and {large.MiB:F0} MiB: {time:F1} times the time, {memory:F1} times the memory"
        );
        return time <= MostGrowth && memory <= MostGrowth;
    }

    /// <summary>The best time, and all that is allocated, which bounds the peak.</summary>
    private static (double Seconds, double MiB) Measure(InputFile file, Func<InputFile, object> read) =>
        Enumerable
            .Range(0, Runs)
            .Select(_ =>
            {
                // Hands the heap back, or the smaller file would be read in memory that the larger had paid to map.
                GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                var before = GC.GetTotalAllocatedBytes(precise: true);
                var started = Stopwatch.GetTimestamp();
                read(file);
                var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
                return (seconds, (GC.GetTotalAllocatedBytes(precise: true) - before) / 1048576.0);
            })
            .Min();

    /// <summary>Curves of four points.</summary>
    private static byte[] Bids(int rows) =>
        Csv("id,participant,side,source,sink,mw,price", rows, row =>
            $"B{row / 4:0000000},MP_{row / 4 % 50},buy,GEN_{row / 4 % 700},LAP_{row / 4 % 3},"
            + $"{row % 4 * 2.5:F3},{90 - row % 4}.25"
        );

    private static byte[] Holdings(int rows) =>
        Csv("id,holder,source,sink,mw,hedge,tou,start,end,origin", rows, row =>
            $"C{row:0000000},MP_{row % 50},GEN_{row % 700},LAP_{row % 3},{1 + row % 90}.5,"
            + "obligation,on,2027-03-01,2027-03-31,auction"
        );

    /// <summary>Three series, in whole days.</summary>
    private static byte[] Load(int rows)
    {
        var calendar = SimulatedAuction.Calendar;
        var first = new LocalDate(2000, 1, 1);
        var hours = calendar.HoursOf(new(first, first.PlusDays(rows / 24))).ToList();
        decimal[] mw = [.. hours.Select((_, hour) => 9_000.25m + hour % 1_000)];
        return LoadFile.Write(
            Enumerable.Range(1, 3).Select(lap => HourlyLoad.From($"LAP_{lap}", hours[0].Start, mw)),
            calendar
        );
    }

    private static byte[] Csv(string header, int rows, Func<int, string> line) =>
        Encoding.UTF8.GetBytes(string.Join('\n', Enumerable.Range(0, rows).Select(line).Prepend(header)));
}
