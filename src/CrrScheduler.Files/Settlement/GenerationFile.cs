using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Prices;
using CrrScheduler.Market.Reports;

namespace CrrScheduler.Files.Settlement;

/// <summary>
/// The hourly output and capacity of the generation that LSEs own or have under contract, for the allocation report.
/// </summary>
public static class GenerationFile
{
    private static readonly Column Lap = new("lap", "sink");
    private static readonly Column Output = new("output_mw", "output");
    private static readonly Column Capacity = new("capacity_mw", "capacity");

    public static Table Template { get; } =
        new(
            ["date", "hour", "participant", "lap", "source", "output_mw", "capacity_mw"],
            [
                ["2027-03-01", 18, "LSE_ID", "LAP_NAME", "GENERATOR_NAME", 25, 50],
            ]
        );

    public static IReadOnlyList<Generation> Read(
        InputFile file,
        ProcessId month,
        MarketCalendar calendar,
        NetworkModel model,
        Names participants
    )
    {
        var table = new TableReader(
            file,
            [Columns.Participant, Lap, Columns.Source, Output, Capacity, .. OasisHours.Columns]
        );
        var hours = new OasisHours(file, table, calendar);
        var days = new MonthPrices(calendar, month);
        var map = new LocationMap(model);
        var laps = new Names("LAP", map.Laps);
        var sources = new Names("source", map.Sources);
        var once = new Unique<Generation>(table);
        var rows = new List<Generation>();
        foreach (var row in table.Rows())
        {
            var hour = hours.IndexIn(days, row);
            var each = new Generation(
                row.Name(Columns.Participant, participants),
                row.Name(Lap, laps),
                row.Name(Columns.Source, sources),
                hour,
                row.Mw(Output).Value,
                row.Mw(Capacity).Value
            );
            if (row.IsSound && each.Output > each.Capacity)
                row.Expected(Output, $"no more than the capacity of {each.Capacity} MW", 0);
            if (once.Add(row, Columns.Source, each with { Output = 0, Capacity = 0 }))
                rows.Add(each);
        }

        table.ThrowIfFaulty();
        return rows;
    }
}
