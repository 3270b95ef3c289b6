namespace CrrScheduler.Calendar;

/// <summary>A time of use under one of a calendar's definitions: the hours that a CRR keeps for its whole life.</summary>
/// <param name="From">The year from which that definition holds. Null for the calendar's first.</param>
public readonly record struct TouHours(TimeOfUse Tou, int? From = null);
