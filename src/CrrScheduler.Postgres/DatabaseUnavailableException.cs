namespace CrrScheduler.Postgres;

/// <summary>The database cannot be started or reached. The message is for the operator, and says what to do.</summary>
internal sealed class DatabaseUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
