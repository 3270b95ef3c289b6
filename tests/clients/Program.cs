// Uses the client that NSwag generates, as a participant of the demo. scripts/client-test builds and runs it.
using System.IO.Compression;
using Crr;

const string Auction = "AUC_MN_2026_M12";
const string Name = "csharp";

using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
http.DefaultRequestHeaders.Authorization = new("Bearer", Environment.GetEnvironmentVariable("CRR_KEY"));
var api = new Client(http) { BaseUrl = Environment.GetEnvironmentVariable("CRR_SITE")! };

var bid = new OrderEntry
{
    Id = Name,
    Tou = TimeOfUse.On,
    Side = Side.Buy,
    Source = "TIE_24",
    Sink = "DLAP_CENTRAL",
    Points = [new() { Mw = 0, Price = 4.5m }, new() { Mw = 2.125m, Price = 2 }],
};
var orders = new OrderList { Orders = [bid] };
Check((await api.PostMarketChecksAsync(Auction, orders, Name)).Valid, "the bid is valid");
var receipt = await api.PostMarketPortfoliosAsync(Auction, orders, Name, idempotency_Key: $"{Guid.NewGuid()}");
var stored = (await api.GetMarketOrdersAsync(Auction, name: Name)).Items.Single();
Check(stored is { Mw: null, Side: Side.Buy } && stored.Points!.Last().Mw == 2.125m, "the bid reads back");

try
{
    await api.DeleteMarketPortfoliosAsync(Auction, Name, if_Match: $"\"{receipt.Version + 1}\"");
    Check(false, "a retraction of another version is refused");
}
catch (ApiException<Problem> refusal)
{
    Check(refusal.Result.Code == "version-changed", "a refusal has its code");
}

var retracted = await api.DeleteMarketPortfoliosAsync(Auction, Name, if_Match: $"\"{receipt.Version}\"");
Check(retracted.State == PortfolioState.Retracted, "the bid is retracted");

var awards = (await api.GetMarketAwardsAsync("ALLOC_MN_2026_M12_T1")).Items;
Check(awards.Sum(each => each.Awarded) > 0 && awards.All(each => each.Side is null), "nominations were awarded");

using var model = await api.GetModelsByProcessVersionPeriodTouAsync("2026-12", "fnm-v1", "2026_M12", "on");
using var zip = new ZipArchive(model.Stream);
Check(zip.Entries.Any(file => file.Name == "pnodes.csv" && file.Length > 0), "the model has its nodes");

Console.WriteLine(
    $"The C# client bid, read {awards.Count} awards and downloaded a model of {zip.Entries.Count} files."
);

static void Check(bool holds, string what)
{
    if (!holds)
        throw new InvalidOperationException($"Expected that {what}.");
}
