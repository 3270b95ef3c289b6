namespace CrrScheduler.Clearing;

/// <summary>A case that has no result. Clearing is deterministic, so trying the same case again cannot help.</summary>
public sealed class ClearingFailedException(string message, Exception? cause = null) : Exception(message, cause);
