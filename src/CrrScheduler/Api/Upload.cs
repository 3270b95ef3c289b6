using System.Reflection;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Http.Metadata;

namespace CrrScheduler.Api;

/// <summary>A route's file: the request's whole body, or the one file of a multipart form.</summary>
internal sealed record Upload(InputFile File) : IEndpointParameterMetadataProvider
{
    public static async ValueTask<Upload> BindAsync(HttpContext http)
    {
        if (await FormOfAsync(http.Request) is { } form)
        {
            return form.Files is [var only]
                ? new Upload(only.Read())
                : throw new BadInputException("file", "expected a form with exactly one file");
        }

        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body);
        return new Upload(
            new InputFile("body", body.GetBuffer().AsMemory(0, (int)body.Length)) { Remarks = FileRemarks.Current }
        );
    }

    /// <summary>Null unless the request is a multipart form.</summary>
    public static async Task<IFormCollection?> FormOfAsync(HttpRequest request)
    {
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) != true)
            return null;
        try
        {
            return await request.ReadFormAsync();
        }
        catch (Exception broken)
            when (broken
                    is InvalidDataException
                        or InvalidOperationException
                        or IOException
                        and not BadHttpRequestException
            )
        {
            throw new BadHttpRequestException("The body cannot be read as a multipart form, or is too large for one.");
        }
    }

    // "*/*" because curl calls a body a form unless told otherwise.
    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new AcceptsMetadata(["text/csv", "*/*"], typeof(Stream)));
}
