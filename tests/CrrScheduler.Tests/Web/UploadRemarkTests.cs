using System.Net;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Tests.Commands;

namespace CrrScheduler.Tests.Web;

/// <summary>What the readers found reaches the sender, by page, route and command.</summary>
public class UploadRemarkTests
{
    private const string Prices = "OPR_DT,OPR_HR,NODE,LMP_TYPE,MW,Prüfer\n2020-03-01,1,ELSEWHERE,MCC,1,Zoë\n";
    private const string UnknownNodes = "not in the network model, 1 of 1: ELSEWHERE.";

    [Fact]
    public async Task Remarks_come_back_by_every_door()
    {
        await using var site = await TestSite.StartAsync();
        var client = await site.ClientAsync(Role.Operator);
        var path = Path.GetTempFileName();
        await File.WriteAllTextAsync(path, Prices);

        var page = await client.SubmitAsync("/operator/prices?handler=dayahead", ("files", TestMarket.Csv(Prices)));
        var answer = await client.PostAsync("/api/v1/operator/day-ahead-prices", new StringContent(Prices));
        var printed = await site.Market.CrrAsync(0, "prices", "add", path);
        File.Delete(path);

        Assert.Contains("upload.csv: this column was not read: 'Prüfer'.", page.TextOf("#remarks"));
        Assert.Contains(UnknownNodes, page.TextOf("#remarks"));
        Assert.Null((await client.PageAsync("/operator/prices")).QuerySelector("#remarks"));
        Assert.Equal(HttpStatusCode.OK, answer.StatusCode);
        Assert.Equal(
            ["body: this column was not read: 'Pr%C3%BCfer'.", $"Nodes with prices that are {UnknownNodes}"],
            answer.Headers.GetValues("Crr-Remark")
        );
        Assert.Contains(UnknownNodes, printed);
    }

    [Fact]
    public async Task A_model_is_counted_and_shows_its_stations_and_one_without_limits_is_refused()
    {
        await using var site = await TestSite.StartAsync();
        var client = await site.ClientAsync(Role.Operator);
        var model = await site.Market.UseAsync((MarketInputs inputs) => inputs.ModelAsync());
        var branch = model.Network.Branches[0];
        var named = model with
        {
            Network = new Network(
                model.Network.Buses,
                [branch with { NormalMw = 7 }, .. model.Network.Branches.Skip(1)]
            )
            {
                BusNames = new Dictionary<int, string> { [branch.From] = "<MIDWAY>", [branch.To] = "O'NEIL" },
            },
        };

        var refused = await UploadAsync(model with { MonitorMinKv = 9999, Interfaces = [] });
        var accepted = await UploadAsync(named, TestMarket.Csv("", "notes.txt"));

        Assert.Contains("has no monitored limit", refused.Faults());
        Assert.Equal("Change the base model", accepted.TextOf("h1"));
        Assert.Contains("notes.txt is not one of the files that are read", accepted.TextOf("#remarks"));
        Assert.Contains($"{branch.Name} <MIDWAY> to O'NEIL", accepted.TextOf("table"));

        Task<AngleSharp.Dom.IDocument> UploadAsync(NetworkModel upload, params InputFile[] more) =>
            client.SubmitAsync(
                "/operator/models",
                [.. ModelFiles.Write(upload).Files.Concat(more).Select(file => ("upload", (object)file))]
            );
    }
}
