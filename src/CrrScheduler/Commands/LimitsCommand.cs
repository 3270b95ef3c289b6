using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;

namespace CrrScheduler.Commands;

internal sealed class LimitsCommand : ICommand
{
    public Command Define()
    {
        var process = MarketCommands.ProcessArgument();
        var participant = new Option<string>("--participant") { Description = "One LSE. Default: all." };
        var explain = new Option<bool>("--explain") { Description = "A row for each term of each formula." };
        var caps = new Option<bool>("--caps")
        {
            Description = "The caps on paths and verified sources, in place of the LAPs' limits.",
        };
        return new Command(
            "limits",
            """
            Prints a process's eligible quantities and tier limits, as far as they are fixed.

            Example: crr limits 2028 --participant LSE_01 --explain
            """
        )
        {
            process,
            participant,
            explain,
            caps,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                if (call.GetValue(participant) is { } id)
                    await services.GetRequiredService<Roster>().GetAsync(id);
                var sheets = await services
                    .GetRequiredService<TierLimits>()
                    .SheetsAsync(call.GetRequiredValue(process), call.GetValue(participant));
                if (sheets.Count == 0)
                    call.Remark("No eligible quantities are fixed for this process yet.");
                var rows = sheets.SelectMany(sheet => call.GetValue(caps) ? Caps(sheet) : Limits(sheet));
                const string Columns = "step,participant,period,tou,source,sink";
                call.Print(
                    call.GetValue(explain)
                        ? Table.Of($"{Columns},term,mw", rows.SelectMany(Explained), cells => cells)
                        : Table.Of($"{Columns},mw", rows, row => [.. row.Key, row.Mw])
                );
            }
        );
    }

    private static IEnumerable<object?[]> Explained(Line row) =>
        row.Terms.Append(new LimitTerm("Limit", row.Mw)).Select(object?[] (term) => [.. row.Key, term.Label, term.Mw]);

    private static IEnumerable<Line> Limits(LimitSheet sheet) =>
        sheet.Limits.Select(limit => new Line(
            [sheet.Step, sheet.Participant, limit.Period, limit.Tou, null, limit.Lap],
            limit.Mw,
            limit.Terms
        ));

    private static IEnumerable<Line> Caps(LimitSheet sheet) =>
        from clearing in sheet.Limits.GroupBy(limit => (limit.Period, limit.Tou))
        from cap in clearing.SelectMany(limit => limit.Paths ?? []).Concat(clearing.First().Sources ?? [])
        select new Line(
            [sheet.Step, sheet.Participant, clearing.Key.Period, clearing.Key.Tou, cap.Source, cap.Sink],
            cap.Mw,
            cap.Terms
        );

    private sealed record Line(object?[] Key, Clearing.Mw Mw, IReadOnlyList<LimitTerm> Terms);
}
