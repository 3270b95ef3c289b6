using System.Text;
using System.Text.Json;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>Lets a program that never got its answer send a submission again, without undoing whatever came after it.</summary>
internal sealed class Idempotency(CrrDb db, MarketWindows windows)
{
    public const string Header = "Idempotency-Key";
    private const int LongestKey = 200;

    /// <summary>The answer commits with the submission. A refusal is not kept, so its key may be used again.</summary>
    /// <param name="key">Chosen by the participant; null submits without one.</param>
    /// <param name="request">What is asked, apart from its content.</param>
    public Task<T> OnceAsync<T>(
        string participant,
        string? key,
        string request,
        ReadOnlyMemory<byte> content,
        Func<Task<T>> submit
    )
    {
        if (key is null)
            return submit();
        if (key.Length is 0 or > LongestKey)
            throw new BadInputException(Header, $"expected 1 to {LongestKey} characters");
        var asked = FileStore.HashOf(Encoding.UTF8.GetBytes(request + FileStore.HashOf(content)));
        return windows.AsOneArrivalAsync(participant, async () =>
        {
            if (await db.Set<IdempotentResponse>().FindAsync(participant, key) is { } first)
            {
                return first.Request == asked
                    ? JsonSerializer.Deserialize<T>(first.Answer, StoredJson.Options)!
                    : throw new BadInputException(
                        FaultCodes.KeyReused,
                        Header,
                        "this key was already used for a different request"
                    );
            }

            var answer = await submit();
            db.Add(
                new IdempotentResponse(participant, key, asked, JsonSerializer.Serialize(answer, StoredJson.Options))
            );
            return answer;
        });
    }
}

internal sealed record IdempotentResponse(string Participant, string Key, string Request, string Answer);

internal sealed class IdempotentResponseTable : IEntityTypeConfiguration<IdempotentResponse>
{
    public void Configure(EntityTypeBuilder<IdempotentResponse> builder) =>
        builder.ToTable("kept_answers").HasKey(answer => new { answer.Participant, answer.Key });
}
