namespace CrrScheduler.Calendar;

/// <summary>The hours of a term in which a CRR pays. Every hour has exactly one.</summary>
public enum TimeOfUse
{
    On,
    Off,
}
