using System.Text;
using System.Text.Json;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Store;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.Extensions.Options;

namespace CrrScheduler.Api;

/// <summary>Gives every route that changes something its <c>Idempotency-Key</c>.</summary>
internal static class IdempotencyKeys
{
    private const string Json = "application/json; charset=utf-8";

    public static async Task HonourAsync(HttpContext http, RequestDelegate next)
    {
        if (
            !http.Request.IsForApi()
            || http.GetEndpoint() is not RouteEndpoint
            || !http.Kind().Changes()
            || !http.Request.Headers.TryGetValue(Idempotency.Header, out var key)
        )
        {
            await next(http);
            return;
        }

        var address = $"{http.Request.Method} {http.Request.Path}{http.Request.QueryString}";
        var request = new KeyedRequest("", $"{key}", address, await ContentAsync(http));
        var answer = await http
            .RequestServices.GetRequiredService<Idempotency>()
            .OnceAsync(
                request with
                {
                    Owner = OwnerOf(http, request),
                },
                () => RunAsync(http, next),
                result => AnswerOf(http, result)
            );

        http.Response.StatusCode = answer.Status;
        http.Response.ContentType = answer.MediaType;
        http.Response.Headers.ETag = answer.Tag;
        if (answer.Body.Length > 0)
        {
            http.Response.ContentLength = Encoding.UTF8.GetByteCount(answer.Body);
            await http.Response.WriteAsync(answer.Body);
        }
    }

    /// <summary>
    /// Colleagues share their participant's keys, except on a user's own affairs, whose answers can hold a secret. Strangers
    /// share nothing but the very same request.
    /// </summary>
    private static string OwnerOf(HttpContext http, KeyedRequest request)
    {
        var access = http.GetEndpoint()!.Metadata.GetMetadata<IAuthorizeData>()?.Policy;
        return Caller.Of(http.User) switch
        {
            null => $"(anyone) {request.Hash}",
            { ActsFor: { } participant } when access is not (null or nameof(AccessLevel.Account)) => participant,
            var caller => $"(user) {caller.UserId}",
        };
    }

    /// <summary>What was sent, without what differs from one sending to the next, such as a form's boundary.</summary>
    private static async Task<ReadOnlyMemory<byte>> ContentAsync(HttpContext http)
    {
        var inputs = RouteInputs.Of(http);
        if (await Upload.FormOfAsync(http.Request) is { } form)
        {
            if (inputs.Has<Upload>() || inputs.Has<OrdersBody>())
                return (await Upload.BindAsync(http)).File.Content;
            var parts = form
                .Files.Select(file => $"{file.Name}={FileStore.HashOf(file.Read().Content)}")
                .Concat(form.Select(field => $"{field.Key}={field.Value}"));
            return Encoding.UTF8.GetBytes(string.Join('\n', parts.Order(StringComparer.Ordinal)));
        }

        var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        http.Request.Body = body;
        body.Position = 0;
        // Orders count as the same however their JSON is laid out.
        var content = inputs.Has<OrdersBody>() ? (await OrdersBody.BindAsync(http))!.File.Content : body.ToArray();
        // A new stream, because the request's reader remembers how far it has read in the old one.
        http.Request.Body = new MemoryStream(body.GetBuffer(), 0, (int)body.Length, writable: false);
        return content;
    }

    private static async Task<KeptAnswer> RunAsync(HttpContext http, RequestDelegate next)
    {
        var wire = http.Features.GetRequiredFeature<IHttpResponseBodyFeature>();
        var aborted = http.RequestAborted;
        using var body = new MemoryStream();
        var buffer = new StreamResponseBodyFeature(body);
        http.Features.Set<IHttpResponseBodyFeature>(buffer);
        // The answer is written whole even if its caller has given up, for that is when it will be asked for again.
        http.RequestAborted = CancellationToken.None;
        try
        {
            await next(http);
            await buffer.CompleteAsync();
            var response = http.Response;
            return new(
                response.StatusCode,
                response.ContentType,
                Encoding.UTF8.GetString(body.ToArray()),
                response.Headers.ETag
            );
        }
        finally
        {
            http.Features.Set(wire);
            http.RequestAborted = aborted;
        }
    }

    /// <summary>Most routes answer with what their transaction returns.</summary>
    private static KeptAnswer? AnswerOf(HttpContext http, object? result) =>
        http.GetEndpoint()!.Metadata.GetMetadata<IProducesResponseTypeMetadata>() is { Type.IsClass: true } declared
        && result is not (null or string)
        && result.GetType() == declared.Type
            ? new(
                declared.StatusCode,
                Json,
                JsonSerializer.Serialize(
                    result,
                    http.RequestServices.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions
                )
            )
            : null;
}
