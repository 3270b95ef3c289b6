using System.Threading.Channels;

namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// Spares this node's reconciler the rest of its pause. Only speed depends on it: other nodes find out by looking.
/// </summary>
internal sealed class WorkflowSignal
{
    private readonly Channel<bool> _wakes = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    public void Wake() => _wakes.Writer.TryWrite(true);

    public async Task PauseAsync(TimeSpan atMost, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(atMost);
        await ((Task)_wakes.Reader.ReadAsync(timeout.Token).AsTask()).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing
        );
    }
}
