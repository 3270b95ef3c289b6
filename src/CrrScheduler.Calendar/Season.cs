using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Calendar;

/// <summary>Whole months within one calendar year. A calendar's seasons follow each other from January to December.</summary>
internal readonly record struct Season(int FirstMonth, int LastMonth)
{
    public Term In(int year) =>
        new(ProcessId.Monthly(year, FirstMonth).Term.Start, ProcessId.Monthly(year, LastMonth).Term.End);
}
