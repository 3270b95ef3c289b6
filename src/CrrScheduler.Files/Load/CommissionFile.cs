using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Load;

namespace CrrScheduler.Files.Load;

/// <summary>The state energy commission's forecast: each LSE's peak load in a LAP, by month.</summary>
public static class CommissionFile
{
    private static readonly Column Lap = new("lap", "sink");
    private static readonly Column Year = new("year");
    private static readonly Column Month = new("month");
    private static readonly Column Peak = new("peak_mw", "peak", "mw");

    /// <param name="laps">By LSE, where it serves load.</param>
    public static IReadOnlyList<CommissionForecast> Read(InputFile file, IReadOnlyDictionary<string, string[]> laps)
    {
        var lses = new Names("LSE", laps.Keys);
        var known = new Names("LAP", laps.Values.SelectMany(each => each).Distinct());
        var table = new TableReader(file, Columns.Participant, Lap, Year, Month, Peak);
        var seen = new Unique<(ProcessId, string, string)>(table);
        var forecasts = new List<CommissionForecast>();
        foreach (var row in table.Rows())
        {
            var month = ProcessId.Monthly(
                row.WholeNumber(Year, CaseFiles.FirstYear, 2999),
                row.WholeNumber(Month, 1, 12)
            );
            var forecast = new CommissionForecast(
                month,
                row.Name(Columns.Participant, lses),
                row.Name(Lap, known),
                row.Mw(Peak)
            );
            if (row.IsSound && !laps[forecast.Participant].Contains(forecast.Lap))
                row.Refuse(Lap, $"{forecast.Participant} serves no load in {forecast.Lap}");
            if (seen.Add(row, Month, (month, forecast.Participant, forecast.Lap)))
                forecasts.Add(forecast);
        }

        table.ThrowIfFaulty();
        return forecasts;
    }
}
