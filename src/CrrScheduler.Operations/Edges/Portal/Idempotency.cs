using System.Text;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>An answer of the API, as it is sent.</summary>
internal sealed record KeptAnswer(int Status, string? MediaType, string Body, string? Tag = null);

/// <summary>A request with an idempotency key.</summary>
/// <param name="Owner">Whose key it is. Those of two owners never meet.</param>
/// <param name="Address">The method, path and query.</param>
internal sealed record KeyedRequest(string Owner, string Key, string Address, ReadOnlyMemory<byte> Content)
{
    public string Hash { get; } = FileStore.HashOf(Encoding.UTF8.GetBytes(Address + FileStore.HashOf(Content)));
}

/// <summary>
/// Lets a program that never got its answer send a request again, without doing it twice or undoing what came after it.
/// The key is taken inside the request's own first transaction, so it is spent exactly when something has changed, and the
/// request takes the same locks as it would without one.
/// </summary>
internal sealed class Idempotency(CrrDb db)
{
    public const string Header = "Idempotency-Key";
    public const int LongestKey = 200;

    private static readonly TimeSpan BetweenLooks = TimeSpan.FromMilliseconds(50);
    private const int MostLooks = 100;

    /// <summary>A refusal is not kept, so its key may be used again.</summary>
    /// <param name="answerOf">
    /// The answer that a transaction's result would make, or null. It commits with the change, for when the node dies next.
    /// </param>
    public async Task<KeptAnswer> OnceAsync(
        KeyedRequest request,
        Func<Task<KeptAnswer>> run,
        Func<object?, KeptAnswer?> answerOf
    )
    {
        if (request.Key.Length is 0 or > LongestKey)
            throw new BadInputException(Header, $"expected 1 to {LongestKey} characters");
        if (await FirstAnswerAsync(request) is { } first)
            return first;

        var claim = new Claim(db, request, answerOf);
        db.Listener = claim;
        try
        {
            var answer = await run();
            await (answer.Status < 400 ? claim.FinishAsync(answer) : claim.ReleaseAsync());
            return answer;
        }
        catch (KeyTakenException)
        {
            return await FirstAnswerAsync(request) ?? throw Unanswered("was refused");
        }
        catch (BadInputException)
        {
            await claim.ReleaseAsync();
            // It may have been refused only because a twin had just succeeded.
            if (await FirstAnswerAsync(request) is { } twin)
                return twin;
            throw;
        }
        finally
        {
            db.Listener = null;
        }
    }

    private async Task<KeptAnswer?> FirstAnswerAsync(KeyedRequest request)
    {
        for (var look = 1; await RowOf(db, request).AsNoTracking().SingleOrDefaultAsync() is { } first; look++)
        {
            if (first.Request != request.Hash)
                throw new BadInputException(
                    FaultCodes.KeyReused,
                    Header,
                    "this key was already used for a different request"
                );
            if (first.Finished || look == MostLooks)
                return first.Status > 0
                    ? new(first.Status, first.MediaType, first.Answer, first.Tag)
                    : throw Unanswered("took effect, but its answer is not known");
            await Task.Delay(BetweenLooks);
        }

        return null;
    }

    private static BadInputException Unanswered(string how) =>
        new(FaultCodes.AnswerMissing, Header, $"another request with this key {how}; look up what stands now");

    private static IQueryable<IdempotentResponse> RowOf(CrrDb db, KeyedRequest request) =>
        db.Set<IdempotentResponse>().Where(row => row.Participant == request.Owner && row.Key == request.Key);

    private sealed class KeyTakenException : Exception;

    private sealed class Claim(CrrDb db, KeyedRequest request, Func<object?, KeptAnswer?> answerOf)
        : ITransactionListener
    {
        private bool _held;

        // The insert waits for a twin that has not yet committed.
        public async Task BeganAsync()
        {
            if (
                !_held
                && await db.Database.ExecuteSqlAsync(
                    $"""
                    INSERT INTO kept_answers (participant, key, request, answer, status, finished)
                    VALUES ({request.Owner}, {request.Key}, {request.Hash}, '', 0, false) ON CONFLICT DO NOTHING
                    """
                ) == 0
            )
                throw new KeyTakenException();
        }

        public async Task CommittingAsync(object? result)
        {
            _held = true;
            if (answerOf(result) is { } answer)
                await KeepAsync(answer, finished: false);
        }

        public async Task FinishAsync(KeptAnswer answer)
        {
            // For a request that needed no transaction.
            await BeganAsync();
            await KeepAsync(answer, finished: true);
        }

        public Task ReleaseAsync() => _held ? RowOf(db, request).ExecuteDeleteAsync() : Task.CompletedTask;

        private Task<int> KeepAsync(KeptAnswer answer, bool finished) =>
            RowOf(db, request)
                .ExecuteUpdateAsync(row =>
                    row.SetProperty(each => each.Status, answer.Status)
                        .SetProperty(each => each.MediaType, answer.MediaType)
                        .SetProperty(each => each.Answer, answer.Body)
                        .SetProperty(each => each.Tag, answer.Tag)
                        .SetProperty(each => each.Finished, finished)
                );
    }
}

/// <param name="Participant">The key's owner.</param>
/// <param name="Status">0 while there is no answer.</param>
/// <param name="Finished">False while the request runs, and for good if its node died.</param>
internal sealed record IdempotentResponse(
    string Participant,
    string Key,
    string Request,
    string Answer,
    int Status,
    string? MediaType,
    string? Tag,
    bool Finished
);

internal sealed class IdempotentResponseTable : IEntityTypeConfiguration<IdempotentResponse>
{
    public void Configure(EntityTypeBuilder<IdempotentResponse> builder) =>
        builder.ToTable("kept_answers").HasKey(answer => new { answer.Participant, answer.Key });
}
