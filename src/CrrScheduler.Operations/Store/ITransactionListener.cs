namespace CrrScheduler.Operations.Store;

/// <summary>Writes something that must commit together with a change, whichever change that is.</summary>
internal interface ITransactionListener
{
    /// <summary>Called before any lock is taken.</summary>
    Task BeganAsync();

    /// <param name="result">What the transaction's work returned.</param>
    Task CommittingAsync(object? result);
}
