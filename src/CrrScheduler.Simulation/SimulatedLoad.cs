using CrrScheduler.Calendar;
using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>Hourly load with an evening peak, quieter weekends, a summer high and a day's weather.</summary>
internal static class SimulatedLoad
{
    /// <summary>A series named for its LAP. A day's load is the same in whichever term it is asked for.</summary>
    public static HourlyLoad Of(int seed, ServedLoad load, MarketCalendar calendar, Term term)
    {
        var mw = calendar
            .HoursOf(term)
            .GroupBy(hour => hour.Date)
            .SelectMany(day =>
            {
                // All LSEs in a LAP have the same weather.
                var weather = StableSeed
                    .For(seed, "weather", load.Lap, day.Key.Year, day.Key.DayOfYear)
                    .Between(0.92, 1);
                var noise = StableSeed.For(seed, "load", load.Lse, load.Lap, day.Key.Year, day.Key.DayOfYear);
                var peak = load.PeakMw * Seasonal(day.Key) * Weekly(day.Key) * weather;
                return day.Select(hour =>
                    decimal.Round((decimal)(peak * Daily(hour.HourEnding) * noise.Between(0.98, 1)), 3)
                );
            });
        return HourlyLoad.From(load.Lap, calendar.StartOf(term.Start), [.. mw]);
    }

    private static double Seasonal(LocalDate day) =>
        0.78 + (0.22 * Bump(day.DayOfYear, 220, 45, 365)) + (0.05 * Bump(day.DayOfYear, 355, 30, 365));

    private static double Weekly(LocalDate day) =>
        day.DayOfWeek switch
        {
            IsoDayOfWeek.Saturday => 0.92,
            IsoDayOfWeek.Sunday => 0.88,
            _ => 1,
        };

    private static double Daily(int hourEnding) =>
        0.62 + (0.38 * Bump(hourEnding, 19, 3.5, 24)) + (0.16 * Bump(hourEnding, 9, 2.5, 24));

    /// <summary>A bell curve of height 1 on a cycle.</summary>
    private static double Bump(double at, double centre, double width, double cycle) =>
        Math.Exp(-Math.Pow(Math.IEEERemainder(at - centre, cycle) / width, 2) / 2);
}
