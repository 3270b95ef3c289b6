using System.IO.Compression;
using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Scheduling;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Operator;

public sealed class ConsoleTests
{
    private const string Api = "/api/v1/operator";

    [Fact]
    public async Task A_step_that_failed_on_the_outage_file_leads_the_operator_to_replace_it()
    {
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        var client = await site.ClientAsync(Role.Operator);
        var model = await market.UseAsync((MarketInputs inputs) => inputs.ModelAsync());
        var line = model.Network.Branches[0];
        // A second circuit is built, gets an outage, and then leaves the model again.
        var twin = line with
        {
            Name =
                $"{line.From}_{line.To}_{model.Network.Branches.Count(each => (each.From, each.To) == (line.From, line.To)) + 1}",
        };
        var larger = ModelFiles.Write(
            model with
            {
                Network = new(model.Network.Buses, [.. model.Network.Branches, twin]),
            }
        );
        Assert.Contains(
            $"{twin.Name} Added",
            (await client.ChangeInputAsync("/operator/models", ("upload", Zipped(larger)))).TextOf("table")
        );
        await client.ChangeInputAsync("/operator/outages?handler=upload", ("file", Outage(twin.Name)));
        await client.ChangeInputAsync(
            "/operator/models",
            [.. ModelFiles.Write(model).Files.Select(file => ("upload", (object)file))]
        );
        Assert.Equal(StepState.Failed, (await market.RunToAsync("2027-03/fnm-v1")).State);

        var remedy = (await client.PageAsync("/operator")).QuerySelector(".tasks .button")!;
        Assert.Equal("Replace the outage file", remedy.TextContent);
        var form = (await client.PageAsync(remedy.GetAttribute("href")!))
            .QuerySelector("form.card")!
            .GetAttribute("action")!;
        Assert.Contains(
            "outages.csv, line 2",
            (await client.SubmitAsync(form, ("file", Outage(twin.Name)), ("reason", "Again"))).Faults()
        );
        Assert.Contains("say why", (await client.SubmitAsync(form, ("file", Outage(line.Name)))).Faults());
        Assert.NotEmpty(await market.UseAsync((OutageReview review) => review.FaultsAsync()));
        await client.SubmitAsync(form, ("file", Outage(line.Name)), ("reason", "<b>=1+1"));
        Assert.Empty((await market.Time.SettleAsync()).Stuck);

        var step = await client.PageAsync("/operator/step/2027-03/fnm-v1");
        Assert.Contains("Outages listed for review: 1.", step.TextOf());
        Assert.Contains("<b>=1+1", (await client.PageAsync("/operator/audit?search=RERUN fnm-v1")).TextOf("table"));
        Assert.Null((await client.PageAsync("/operator/audit?search=%25")).QuerySelector("table"));

        var chosen = await client.SubmitAsync(
            "/operator/outages?handler=choose&process=2027-03",
            ("shown", "O1"),
            ("reason", "Cancelled")
        );
        Assert.Equal("1 outage changed.", chosen.Flash());
        Assert.Equal("Outages applied: 0.", (await market.RunToAsync("2027-03/fnm-v2")).Outcome);
        var reissued = await client.SubmitAsync(
            "/operator/models/reissue/2027-03/fnm-v2",
            ("add", "O1"),
            ("reason", "It is on after all")
        );
        Assert.StartsWith($"Outage {line.Name} Added", reissued.TextOf("tbody"));

        static InputFile Outage(string branch) =>
            Csv($"id,branch,start,end\nO1,{branch},2027-03-01,2027-03-20\n", "outages.csv");
    }

    [Fact]
    public async Task Forms_change_the_rules_the_roster_and_the_calendar_or_say_why_not()
    {
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        var client = await site.ClientAsync(Role.Operator);

        const string Rules = "/operator/settings?handler=rules";
        Assert.Contains(
            "not a share from 0 to 1",
            (await client.SubmitAsync(Rules, ("capacity.annual", "65"))).Faults()
        );
        Assert.Contains(
            "capacity.annual: '0,7' cannot be read",
            (await client.SubmitAsync(Rules, ("capacity.annual", "0,7"))).Faults()
        );
        var before = Json(await market.UseAsync((MarketInputs inputs) => inputs.RulesAsync()));
        var fields = (await client.PageAsync("/operator/settings"))
            .QuerySelectorAll("[action*=Rules i] label input")
            .ToDictionary(field => field.GetAttribute("name")!, field => field.GetAttribute("value") ?? "");
        fields["capacity.annual"] = "0.7";
        await client.ChangeInputAsync(Rules, [.. fields.Select(field => (field.Key, (object)field.Value))]);
        Assert.Equal(
            before.Replace("\"annual\": 0.65", "\"annual\": 0.7", StringComparison.Ordinal),
            Json(await market.UseAsync((MarketInputs inputs) => inputs.RulesAsync()))
        );

        const string Edit = "/operator/participants/edit";
        Assert.Contains(
            "no LAP 'MARS'",
            (await client.SubmitAsync(Edit, ("id", "ACME"), ("name", "Acme"), ("laps", "MARS"))).Faults()
        );
        await client.ChangeInputAsync(Edit, ("id", "ACME"), ("kind", "Trader"), ("name", "<b>=1+1"), ("nda", true));
        Assert.Contains(
            "ACME <b>=1+1 Trader – Not registered Signed",
            (await client.PageAsync("/operator/participants")).TextOf("tbody")
        );
        Assert.Contains(
            "already",
            (await client.SubmitAsync(Edit, ("id", "ACME"), ("kind", "Trader"), ("name", "Other"))).Faults()
        );
        await client.PatchAsJsonAsync($"{Api}/participants/ACME", new { registered = true }).JsonAsync();
        Assert.True(
            await market.UseAsync((Roster roster) => roster.GetAsync("ACME")) is { Registered: true, SignedNda: true }
        );

        var file = CalendarEditsTests.Edited("when: M-1 BD4,", "when: M-1 BD5,");
        var preview = await client.SubmitAsync("/operator/calendar-file?handler=preview", ("file", file));
        Assert.Equal("1 step moves", preview.TextOf("main h2"));
        var applied = await client.SubmitAsync(
            "/operator/calendar-file?handler=apply",
            ("text", file.Text().ReplaceLineEndings("\r\n")),
            ("token", preview.QuerySelector("[name=token]")!.GetAttribute("value")!),
            ("reason", "More time for owners")
        );
        Assert.Equal("The calendar is in force. 1 step moved.", applied.Flash());

        string[] nowhere =
        [
            "step/2027-03/nothing",
            "results/AUC",
            "results/AUC_AN_2031",
            "timeline?weeks=9",
            "timeline/month?month=2027",
        ];
        foreach (var address in nowhere)
            Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync($"/operator/{address}")).StatusCode);
    }

    [Fact]
    public async Task The_api_moves_holds_and_approves_only_what_was_seen()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/tier-1-window/close");
        var market = site.Market;
        var client = await site.ClientAsync(Role.Operator);
        const string Results = $"{Api}/results/ALLOC_MN_2027_M03_T1";
        var first = await client.GetAsync(Results).JsonAsync();
        Assert.Equal(1, (await client.GetAsync($"{Api}/today").JsonAsync()).GetProperty("toReview").GetArrayLength());

        (
            await client.PostAsJsonAsync($"{Results}/reject", new { reason = "Derate missing" })
        ).EnsureSuccessStatusCode();
        (
            await client.PatchAsJsonAsync($"{Api}/rules", new { capacity = new { globalDerate = 0.2 } })
        ).EnsureSuccessStatusCode();
        await client.PostAsJsonAsync($"{Api}/models/2027-03/fnm-v2/reissue", new { reason = "Derate" }).JsonAsync();
        Assert.Equal(2, (await market.Time.SettleAsync()).Stuck.Count());
        (
            await client.PostAsJsonAsync($"{Api}/steps/2027-03/tier-1-run/release", new { reason = "Mended" })
        ).EnsureSuccessStatusCode();
        Assert.Empty((await market.Time.SettleAsync()).Stuck);

        Assert.Equal(HttpStatusCode.UnprocessableEntity, (await ApproveAsync(first)).StatusCode);
        Assert.Empty(await market.RowsAsync<Approval>());
        (await ApproveAsync(await client.GetAsync(Results).JsonAsync())).EnsureSuccessStatusCode();
        Assert.Single(await market.RowsAsync<Approval>());

        const string Step = "2027-03/tier-1-results";
        var token = (
            await client.PostAsJsonAsync($"{Api}/moves/preview", new { step = Step, to = "2027-02-11" }).JsonAsync()
        ).GetProperty("token");
        await client
            .PostAsJsonAsync(
                $"{Api}/moves",
                new
                {
                    step = Step,
                    to = "2027-02-11",
                    token,
                    reason = "Ready early",
                }
            )
            .JsonAsync();
        var moved = (await client.GetAsync($"{Api}/steps/{Step}").JsonAsync()).GetProperty("step");
        Assert.Equal("2027-02-11T23:00:00Z", moved.GetProperty("due").GetProperty("start").GetString());

        Task<HttpResponseMessage> ApproveAsync(System.Text.Json.JsonElement report) =>
            client.PostAsJsonAsync(
                $"{Results}/approve",
                new { token = report.GetProperty("token"), reason = "Checked" }
            );
    }

    private static string Json(Market.MarketRules rules) => SettingsFile.Write("rules.json", rules).Text();

    /// <summary>As a Mac zips a folder.</summary>
    private static InputFile Zipped(FileSet folder)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            zip.CreateEntry("model/");
            foreach (var file in folder.Files)
            {
                zip.CreateEntry($"__MACOSX/model/._{file.Name}");
                using var entry = zip.CreateEntry($"model/{file.Name}").Open();
                entry.Write(file.Content.Span);
            }
        }

        return new InputFile("model.zip", bytes.ToArray());
    }
}
