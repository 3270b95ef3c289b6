using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Operations.Core.Participants;

namespace CrrScheduler.Operations.Workflow.Windows;

/// <summary>Who submits what in a window. Pages, notices and the calendar feed all call it by this name.</summary>
/// <param name="Takes">Such as "load forecast" or "bids".</param>
internal sealed record WindowUse(string Takes, IReadOnlyList<ParticipantKind> From)
{
    /// <summary>Null for a step that takes nothing from participants.</summary>
    public static WindowUse? Of(ProcessId process, string step) =>
        step switch
        {
            Steps.ForecastLoadWindow => new("load forecast", [ParticipantKind.Lse]),
            Steps.HistoricalLoadWindow => new("historical load", [ParticipantKind.Lse]),
            Steps.MigrationWindow => new("load migration filing", [ParticipantKind.Udc]),
            _ when MarketSteps.MarketOf(process, step) is { } market && market.WindowStep == step => market.Kind
            == MarketKind.Auction
                ? new("bids", [ParticipantKind.Lse, ParticipantKind.Trader])
                : new("nominations", [ParticipantKind.Lse]),
            _ => null,
        };

    /// <summary>Such as "March 2027 load forecast" or "March 2027 tier 1 nominations".</summary>
    public static string TitleOf(ProcessId process, string window) =>
        $"{MarketSteps.MarketOf(process, window)?.Title ?? process.Title} {Of(process, window)?.Takes}";
}
