using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Files.Tests;

/// <summary>
/// An auction on three buses: a 100 MW line from 1 to 2, and a detour by 3 that is twice as long. A bid from 1 to 2 gets
/// 150 MW with the detour and 100 MW without. A detour of reactance x gives 100 × (1 + 0.1 / x).
/// </summary>
internal static class Triangle
{
    public static string Matpower { get; } = Sample("matpower-isolated-bus/n.m").Replace(" 3 4 0", " 3 1 0");

    public static string Raw33 { get; } = Sample("raw-apostrophe/n.raw");

    public static string PathOf(string sample) => Path.Combine(AppContext.BaseDirectory, "Samples", sample);

    public static string Sample(string name) => File.ReadAllText(PathOf(name));

    /// <summary>The case as an upload. A further file replaces the one of its name.</summary>
    public static MarketCase Read(string network, params (string Name, string Text)[] more)
    {
        (string Name, string Text)[] usual =
        [
            ("market.json", """{"kind": "auction"}"""),
            ("network.m", network),
            ("pnodes.csv", Sample("raw-v32/pnodes.csv")),
            ("bids.csv", Sample("raw-v32/bids.csv")),
        ];
        var files = more.UnionBy(usual, file => file.Name).Select(file => SampleFiles.Named(file.Name, file.Text));
        return CaseFiles.Read(new FileSet(files));
    }

    /// <summary>The bid's award, which must be the same once the case is frozen and read back.</summary>
    public static double Award(MarketCase market)
    {
        var frozen = CaseFiles.Read(CaseFiles.Write(market));
        Assert.Equal(market.Model.Network.Branches, frozen.Model.Network.Branches);
        Assert.Equal(market.Model.Network.BusNames, frozen.Model.Network.BusNames);
        var award = Clearer.Clear(market).Awards.Single().Mw;
        Assert.Equal(award, Clearer.Clear(frozen).Awards.Single().Mw);
        return award.ToDouble();
    }

    public static double Award(string network, params (string Name, string Text)[] more) => Award(Read(network, more));

    /// <summary>What the readers remark on while they read, a line each.</summary>
    public static string RemarksOf(Func<object> read)
    {
        using var remarks = new FileRemarks();
        read();
        return string.Join('\n', remarks.Lines);
    }
}
