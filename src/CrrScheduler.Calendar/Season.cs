using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>Whole months within one calendar year. A calendar's seasons follow each other from January to December.</summary>
internal readonly record struct Season(int FirstMonth, int LastMonth)
{
    public Term In(int year) =>
        new(new LocalDate(year, FirstMonth, 1), new YearMonth(year, LastMonth).ToDateInterval().End);
}
