using System.Reflection;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using Microsoft.AspNetCore.Http.Metadata;

namespace CrrScheduler.Api;

internal sealed record OrderList(IReadOnlyList<OrderEntry> Orders);

/// <summary>A portfolio in a request: JSON, or a file as <see cref="Upload"/> takes it.</summary>
internal sealed class OrdersBody(InputFile file, OrderSheet? sheet) : IEndpointParameterMetadataProvider
{
    public InputFile File => file;

    public static async ValueTask<OrdersBody?> BindAsync(HttpContext http)
    {
        if (!http.Request.HasJsonContentType())
            return new OrdersBody((await Upload.BindAsync(http)).File, null);
        if (!MarketName.TryParse($"{http.GetRouteValue("market")}", out var market))
            throw new BadHttpRequestException("market must be a name such as AUC_MN_2027_M03.");
        try
        {
            var sheet = new OrderSheet(market, (await http.Request.ReadFromJsonAsync<OrderList>())?.Orders ?? []);
            return new OrdersBody(sheet.File, sheet);
        }
        catch (Exception unreadable) when (unreadable is System.Text.Json.JsonException or InvalidOperationException)
        {
            throw new BadHttpRequestException("The body cannot be read as JSON.", unreadable);
        }
    }

    public static void PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new AcceptsMetadata(["application/json", "*/*"], typeof(OrderList)));

    public Task<T> SendAsync<T>(Func<InputFile, Task<T>> desk) => sheet?.SendAsync(desk) ?? desk(file);

    public IReadOnlyList<Fault> Placed(IReadOnlyList<Fault> faults) => sheet?.PointAtOrders(faults) ?? faults;
}
