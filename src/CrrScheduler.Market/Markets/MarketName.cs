using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Markets;

/// <summary>A process's markets, in the order in which they run. A calendar says which of them a process has.</summary>
public enum Stage
{
    Tier1,
    LongTerm,
    Tier2,
    Tier3,
    Auction,
}

/// <summary>
/// One tier or auction of one process, named as CAISO does: <c>ALLOC_MN_2027_M03_T1</c>, <c>AUC_AN_2027</c>. An auction's later
/// rounds add their number: <c>AUC_AN_2027_R2</c>.
/// </summary>
public sealed partial record MarketName(ProcessId Process, Stage Stage)
{
    /// <summary>Which of the auction's rounds it is. It is 1 for a tier.</summary>
    public int Round { get; init; } = 1;

    public MarketKind Kind => Stage == Stage.Auction ? MarketKind.Auction : MarketKind.Allocation;

    /// <summary>
    /// Whether set-asides are withheld from this market where it is its process's last tier, as California's annual tier 3 and
    /// monthly tier 2 are.
    /// </summary>
    public bool SeesSetAsides => Stage == Stage.Tier3 || (Stage == Stage.Tier2 && !Process.IsAnnual);

    public bool AllowsSubLaps => !(Process.IsAnnual && Stage is Stage.Tier1 or Stage.LongTerm);

    /// <summary>The markets that California's calendar gives a process, in the order in which they run.</summary>
    public static IReadOnlyList<MarketName> AllOf(ProcessId process)
    {
        Stage[] stages = process.IsAnnual ? Enum.GetValues<Stage>() : [Stage.Tier1, Stage.Tier2, Stage.Auction];
        return [.. stages.Select(stage => new MarketName(process, stage))];
    }

    /// <summary>Every market that some calendar could give a process, in the order in which they would run.</summary>
    public static IEnumerable<MarketName> PossibleIn(ProcessId process) =>
        from stage in Enum.GetValues<Stage>()
        where process.IsAnnual || stage != Stage.LongTerm
        from round in Enumerable.Range(1, stage == Stage.Auction ? Steps.MostRounds : 1)
        select new MarketName(process, stage) { Round = round };

    /// <summary>Whether this market, if it was published later, can rest on the other's awards.</summary>
    internal bool MayRestOn(MarketName other) =>
        Process == other.Process || (other.Process.IsAnnual && Process.Year >= other.Process.Year);

    public static MarketName Parse(string name) =>
        TryParse(name, out var market)
            ? market
            : throw new FormatException($"'{name}' is not a market such as ALLOC_MN_2027_M03_T1 or AUC_AN_2027.");

    public static bool TryParse(string? name, [NotNullWhen(true)] out MarketName? market)
    {
        var dates = Dates().Match(name ?? "").Groups;
        market = ProcessId.TryParse(dates[2].Success ? $"{dates[1]}-{dates[2]}" : $"{dates[1]}", out var process)
            ? PossibleIn(process)
                .FirstOrDefault(known => known.ToString().Equals(name, StringComparison.OrdinalIgnoreCase))
            : null;
        return market is not null;
    }

    public override string ToString()
    {
        var process = Process.IsAnnual ? $"AN_{Process.Year}" : $"MN_{Process.Year}_M{Process.Month:00}";
        return Stage switch
        {
            Stage.Tier1 => $"ALLOC_{process}_T1",
            Stage.LongTerm => $"ALLOC_{process}_LT",
            Stage.Tier2 => $"ALLOC_{process}_T2",
            Stage.Tier3 => $"ALLOC_{process}_T3",
            _ => Round == 1 ? $"AUC_{process}" : $"AUC_{process}_R{Round}",
        };
    }

    [GeneratedRegex("_([0-9]{4})(?:_[Mm]([0-9]{2}))?")]
    private static partial Regex Dates();
}
