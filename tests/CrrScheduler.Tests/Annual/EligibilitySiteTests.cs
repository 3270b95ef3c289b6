using System.Net;
using System.Net.Http.Json;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Simulation;
using CrrScheduler.Tests.Web;

namespace CrrScheduler.Tests.Annual;

public class EligibilitySiteTests
{
    private const string Api = "/api/v1/eligibility";
    private const string OperatorApi = "/api/v1/operator/eligibility";

    private static readonly Scenario Scenario = TestMarket.Small(ProcessId.Annual(2028));
    private static readonly string Tie = new LocationMap(Scenario.Model).OfType(LocationType.Intertie)[0];
    private static readonly string Generator = new LocationMap(Scenario.Model).OfType(LocationType.Generator)[0];

    [BrowserFact]
    public async Task An_operator_records_special_cases_and_an_LSE_makes_its_elections()
    {
        await using var site = await TestSite.StartAsync(Scenario);
        var lap = (await site.Market.UseAsync((Roster roster) => roster.GetAsync("LSE_03"))).Laps[0];
        var season = Scenario.Calendar.TermOf(MarketPeriod.Season(2028, 3));
        await site.Market.IssueAsync(
            new Crr(
                "OLD",
                "LSE_03",
                Generator,
                lap,
                Mw.Truncate(7),
                Hedge.Obligation,
                TimeOfUse.On,
                season,
                Origin.LongTerm
            )
        );
        await RecordAsync(await site.ClientAsync(Role.Operator), lap);

        var browser = await site.BrowseAsync(Role.Participant, "LSE_03");
        await browser.GotoAsync("/participant/elections");
        await browser.FollowAsync("text=Move to the long-term tier");
        await browser.FollowAsync("text=Elect net load");
        await browser.WaitForSelectorAsync("text=Elect gross load");
        await browser.SaveScreenshotsAsync("elections");
        Assert.Empty(await browser.AccessibilityFaultsAsync());
        await browser.Context.CloseAsync();

        var lse = await site.ClientAsync(Role.Participant, "LSE_03");
        Assert.Equal("net", (await lse.GetAsync($"{Api}/2028/status").JsonAsync()).GetProperty("metering").GetString());
        Assert.Equal("long-term", await RenewInAsync());
        var back = new
        {
            period = "2028_S03",
            tou = "on",
            source = Generator,
            sink = lap,
            renewIn = "next-tier1",
        };
        (await lse.PutAsJsonAsync($"{Api}/renewals", back)).EnsureSuccessStatusCode();
        Assert.Equal("next-tier1", await RenewInAsync());
        Assert.Equal(1, (await lse.GetAsync($"{Api}/sources").JsonAsync()).GetProperty("total").GetInt32());
        Assert.Equal(0, (await lse.GetAsync($"{Api}/showings").JsonAsync()).GetArrayLength());
        Assert.Equal(HttpStatusCode.Forbidden, (await lse.GetAsync($"{OperatorApi}/statuses")).StatusCode);

        var other = await site.ClientAsync(Role.Participant, "LSE_01");
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await other.PutAsJsonAsync($"{Api}/renewals", back)).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await other.PutAsJsonAsync($"{Api}/2028/metering", new { metering = "net" })).StatusCode
        );

        var console = await site.BrowseAsync(Role.Operator);
        foreach (var tab in (string[])["", "/sources", "/commission"])
        {
            await console.GotoAsync($"/operator/eligibility{tab}");
            await console.SaveScreenshotsAsync($"eligibility {tab}");
            Assert.Empty(await console.AccessibilityFaultsAsync());
        }

        await console.Context.CloseAsync();

        async Task<string?> RenewInAsync() =>
            (await lse.GetAsync($"{Api}/2028/renewals").JsonAsync())[0].GetProperty("renewIn").GetString();
    }

    private static async Task RecordAsync(HttpClient client, string lap)
    {
        const string Page = "/operator/eligibility";
        var page = await client.SubmitAsync(
            $"{Page}?handler=status",
            ("lse", "LSE_01"),
            ("kind", "OutsideArea"),
            ("interties", Generator),
            ("reason", "r")
        );
        Assert.Contains(Generator, page.Faults());
        page = await client.SubmitAsync(
            $"{Page}?handler=status",
            ("lse", "LSE_01"),
            ("kind", "OutsideArea"),
            ("interties", Tie.ToLowerInvariant()),
            ("reason", "r")
        );
        Assert.Contains(Tie, page.TextOf("#statuses"));
        page = await client.SubmitAsync(
            $"{Page}?handler=showing",
            ("lse", "LSE_01"),
            ("year", "2028"),
            ("charge", "12.5"),
            ("prepaid", "9000"),
            ("evidence", "<b>Contract 17</b>")
        );
        Assert.Contains("<b>Contract 17</b>", page.TextOf("#showings"));
        var subsystem = new
        {
            participant = "LSE_03",
            kind = "metered-subsystem",
            interties = Array.Empty<string>(),
            hydroDependent = true,
        };
        (await client.PutAsJsonAsync($"{OperatorApi}/statuses?reason=r", subsystem)).EnsureSuccessStatusCode();

        var sources =
            $"participant,source,kind,mw,generator_mw,start,end\nLSE_03,{Generator},contract,20,90,2028-01-01,2028-12-31\n";
        page = await client.SubmitAsync(
            $"{Page}/sources?handler=upload",
            ("reason", "r"),
            ("file", TestMarket.Csv($"{sources}LSE_01,{Generator},owned,5,,2028-01-01,2028-12-31"))
        );
        Assert.Equal("2 sources verified.", page.Flash());
        var refused = await client.PutAsync(
            $"{OperatorApi}/sources?reason=r",
            new StringContent($"{sources}NOBODY,{Tie},owned,5,,2028-01-01,2028-12-31")
        );
        Assert.Equal(HttpStatusCode.UnprocessableEntity, refused.StatusCode);
        Assert.Equal(2, (await client.GetAsync($"{OperatorApi}/sources").JsonAsync()).GetProperty("total").GetInt32());

        page = await client.SubmitAsync(
            $"{Page}/commission?handler=upload",
            ("file", TestMarket.Csv($"lse,lap,year,month,peak_mw\nLSE_03,{lap},2028,4,120"))
        );
        Assert.Contains("Not submitted", page.TextOf("#forecasts"));
        Assert.Equal(
            120,
            (await client.GetAsync($"{OperatorApi}/commission/2028-04").JsonAsync())[0]
                .GetProperty("commissionMw")
                .GetDecimal()
        );
    }
}
