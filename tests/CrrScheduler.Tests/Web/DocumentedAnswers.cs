namespace CrrScheduler.Tests.Web;

/// <summary>Fails whichever test gets an answer from the API that the OpenAPI document does not allow.</summary>
internal sealed class DocumentedAnswers(HttpMessageHandler inner) : DelegatingHandler(inner)
{
    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        var response = await base.SendAsync(request, cancellationToken);
        var address = request.RequestUri!;
        if (!address.AbsolutePath.StartsWith("/api/", StringComparison.Ordinal))
            return response;

        var document = await ApiDocument.OfAsync(address);
        await response.Content.LoadIntoBufferAsync(cancellationToken);
        var operation = document.Find(request.Method, address.AbsolutePath);
        if (response.IsSuccessStatusCode && operation is not null)
            document.Succeeded(operation);
        var faults = document.FaultsOf(
            operation,
            (int)response.StatusCode,
            response.Content.Headers.ContentType?.MediaType,
            await response.Content.ReadAsStringAsync(cancellationToken)
        );
        Assert.True(
            faults.Count == 0,
            $"{request.Method} {address.PathAndQuery} answered {(int)response.StatusCode} against the OpenAPI document:\n{string.Join('\n', faults.Take(10))}"
        );
        return response;
    }
}
