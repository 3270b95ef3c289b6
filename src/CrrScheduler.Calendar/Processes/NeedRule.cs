namespace CrrScheduler.Calendar.Processes;

/// <summary>A step to wait for, in the same process unless <paramref name="Of"/> names another.</summary>
/// <param name="DaysBefore">How many days, at least, the calendar must put between the two steps.</param>
internal sealed record NeedRule(string Step, ProcessRule? Of = null, int DaysBefore = 0)
{
    public static implicit operator NeedRule(string step) => new(step);

    public Need For(ProcessId process) => new(Of?.For(process) ?? process, Step);

    public override string ToString() => Of is null ? Step : $"{Step} of {Of}";
}

/// <summary>One process as seen from another: <c>M-1</c>, <c>September Y-1</c>, or the annual <c>Y</c>.</summary>
internal sealed record ProcessRule(ProcessKind Kind, MonthRule Month)
{
    public static ProcessRule AnnualOf(int years) => new(ProcessKind.Annual, new MonthRule(1, years));

    public ProcessId For(ProcessId process)
    {
        var month = Month.For(process);
        return new ProcessId(month.Year, Kind == ProcessKind.Annual ? null : month.Month);
    }

    public override string ToString() => Kind == ProcessKind.Annual ? $"Y{Month.Offset:+0;-0;''}" : Month.ToString();
}
