using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

/// <summary>
/// A participant's request that changes something. A route that names it as a parameter takes an idempotency key.
/// </summary>
internal sealed class Submission(HttpContext http)
{
    public Caller Caller { get; } = Caller.Of(http.User)!;

    public static ValueTask<Submission> BindAsync(HttpContext http) => ValueTask.FromResult(new Submission(http));

    public Task<T> OnceAsync<T>(ReadOnlyMemory<byte> content, Func<Task<T>> submit) =>
        http
            .RequestServices.GetRequiredService<Idempotency>()
            .OnceAsync(
                Caller.ParticipantId,
                http.Request.Headers.TryGetValue(Idempotency.Header, out var key) ? key.ToString() : null,
                $"{http.Request.Method} {http.Request.Path}{http.Request.QueryString}",
                content,
                submit
            );
}
