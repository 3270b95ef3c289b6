using System.Text.Json;
using System.Text.RegularExpressions;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Store;
using CrrScheduler.Tests.Web;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.Notices.TestNotices;

namespace CrrScheduler.Tests.Notices;

/// <summary>What each reader is told in the course of one auction and one migration.</summary>
public sealed class ReaderTests
{
    private const string Auction = "AUC_MN_2027_M03";

    [Fact]
    public async Task Each_role_is_mailed_its_own_windows_and_a_udc_its_receipt()
    {
        await using var site = await SiteWithEmptyOutboxAsync();
        var market = site.Market;
        var trader = (await market.RowsAsync<Participant>()).First(each => each.Kind == ParticipantKind.Trader).Id;
        var (udc, lse) = (await site.UserAsync(Role.Udc), await site.UserAsync(Role.Participant));
        var trading = await site.UserAsync(Role.Participant, trader);
        var curious = await site.ClientAsync(Role.Participant, "LSE_02");
        await curious.SubmitAsync(
            "/account/subscriptions?handler=mail",
            ("address", "lse_02@example.org"),
            ("topics", Topic.Windows),
            ("allWindows", true)
        );

        foreach (var step in new[] { "forecast-load-window/open", "migration-window/open", "migration-window/close" })
        {
            await market.RunToAsync($"2027-03/{step}");
            await market.AttemptedDeliveriesAsync();
        }

        var mail = (await market.RowsAsync<Delivery>()).ToLookup(each => each.Address);
        Assert.Equal(["Load migration"], Opened(udc));
        Assert.Equal(["Load forecast"], Opened(lse));
        Assert.Empty(Opened(trading));
        Assert.Equal(["Load forecast", "Load migration"], Opened("lse_02@example.org"));
        Assert.Contains(
            $"{site.Address}udc/migration\n",
            mail[udc].Single(each => each.Subject.EndsWith("is open", StringComparison.Ordinal)).Body
        );
        const string Filing = "March 2027 load migration filing";
        Assert.Single(mail[udc], each => each.Subject == $"[Simulated] Received: your {Filing}");
        Assert.Contains(Filing, (await (await site.ClientAsync(Role.Udc)).PageAsync("/udc/migration")).TextOf());

        var feed = Ical.Net.Calendar.Load(await site.Anonymous().GetStringAsync("/calendar.ics"))!.Events;
        Assert.All(feed, each => Assert.EndsWith($"\n{each.Url}", each.Description));
        Assert.StartsWith(
            $"For distribution companies: submit your {Filing} before the close.",
            feed.Single(each => each.Uid!.StartsWith("2027-03.migration-window", StringComparison.Ordinal)).Description
        );
        Assert.Equal(
            new Uri(site.Address, $"/participant/portfolios/{Auction}"),
            feed.Single(each => each.Uid!.StartsWith("2027-03.auction-window", StringComparison.Ordinal)).Url
        );

        IEnumerable<string> Opened(string address) =>
            mail[address]
                .Select(each => Regex.Match(each.Subject, "March 2027: (.*) window is open").Groups[1].Value)
                .Where(name => name.Length > 0)
                .Order();
    }

    [Fact]
    public async Task A_bidder_gets_a_receipt_for_each_change_and_then_its_figures()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/auction-window/open");
        var market = site.Market;
        await market.AttemptedDeliveriesAsync();
        var client = await site.ClientAsync(Role.Participant);
        var (source, sink) = (PopulatedSite.Locations.Sources[0], PopulatedSite.Locations.Laps[0]);
        var bids =
            $"id,tou,side,source,sink,mw,price\nHIGH,on,buy,{source},{sink},0,9000\nHIGH,on,buy,{source},{sink},2,9000\nLOW,on,buy,{source},{sink},0,-9000\nLOW,on,buy,{source},{sink},1,-9000";
        const string Api = $"/api/v1/markets/{Auction}";

        await client.PostAsync($"{Api}/drafts?name=a%2Fb", new StringContent(bids)).JsonAsync();
        var receipt = await client.PostAsync($"{Api}/portfolios?name=a%2Fb", new StringContent(bids)).JsonAsync();
        await client.PostAsync($"{Api}/portfolios?name=a%2Fb", new StringContent(bids)).JsonAsync();
        await client.DeleteAsync($"{Api}/portfolios?name=a%2Fb").JsonAsync();

        var receipts = (await market.AttemptedDeliveriesAsync()).FindAll(each => each.Topic == Topic.Submissions);
        Assert.Equal(
            [
                "[Simulated] Received: your March 2027 auction bids, portfolio a/b",
                "[Simulated] Retracted: your March 2027 auction bids, portfolio a/b",
            ],
            receipts.Select(each => each.Subject)
        );
        Assert.Contains("Version 2, with 2 orders, was received from lse_01@example.org", receipts[0].Body);
        Assert.Contains(
            $"{receipt.GetProperty("hash")}",
            (await client.PageAsync(LinkIn(receipts[0]))).TextOf("#receipt")
        );

        await client.PostAsync($"{Api}/portfolios?name=last", new StringContent(bids)).JsonAsync();
        await market.RunToAsync("2027-03/auction-results");

        var mail = (await market.AttemptedDeliveriesAsync()).Single(each =>
            each.Subject.EndsWith("Your awards in March 2027 auction", StringComparison.Ordinal)
        );
        var orders = (await client.GetAsync($"{Api}/awards?pageSize=1000").JsonAsync())
            .GetProperty("items")
            .EnumerateArray()
            .ToList();
        var bought = orders.FindAll(each => $"{each.GetProperty("tou")} {each.GetProperty("side")}" == "on buy");
        Assert.Contains(
            $"on-peak: {Sum(bought, "asked"):0.000} MW bid for, {Sum(bought, "awarded"):0.000} MW bought.",
            mail.Body
        );
        Assert.Contains(
            $"Orders cut: {orders.Count(each => each.GetProperty("cut").GetDecimal() > 0)} of {orders.Count}, by {Sum(orders, "cut"):0.000} MW",
            mail.Body
        );
        Assert.Contains(
            $"{(Sum(orders, "cost") < 0 ? "are paid" : "pay")} ${Math.Abs(Sum(orders, "cost")):N2}.",
            mail.Body
        );
        Assert.Equal($"/participant/awards/{Auction}", LinkIn(mail));

        var notices = await market.RowsAsync<Notice>();
        var opened = HookData(
            notices.Single(each => each is { Details: { Event: NoticeEvent.WindowOpened, Step: Steps.AuctionWindow } })
        );
        Assert.Equal(
            [
                "window-opened",
                Auction,
                "2027-03",
                $"{(await market.StepAsync("2027-03/auction-window/close")).DueAt}",
                $"{site.Address}participant/portfolios/{Auction}",
            ],
            "event market process closes url".Split(' ').Select(field => $"{opened.GetProperty(field)}")
        );
        var awarded = HookData(
            notices.Single(each =>
                each is { Participant: "LSE_01", Details: { Event: NoticeEvent.Awarded, Step: Steps.AuctionResults } }
            )
        );
        Assert.Equal(Sum(orders, "awarded"), awarded.GetProperty("awardedMw").GetDecimal());

        static decimal Sum(List<JsonElement> rows, string field) =>
            rows.Sum(row => row.GetProperty(field).GetDecimal());

        string LinkIn(Delivery sent) =>
            new Uri(
                sent.Body.Split('\n').First(line => line.StartsWith($"{site.Address}", StringComparison.Ordinal))
            ).PathAndQuery;

        JsonElement HookData(Notice notice)
        {
            var hook = new Subscription
            {
                Channel = Channel.Webhook,
                UserId = "user",
                Address = "",
                Topics = [],
                Secret = "",
            };
            var call = market.Services.GetRequiredService<NoticeMessages>().Of(notice, hook, ParticipantKind.Lse);
            return JsonSerializer.Deserialize<JsonElement>(call.Body).GetProperty("data");
        }
    }

    [Fact]
    public async Task An_upgrade_gives_the_new_defaults_only_to_those_who_never_chose_and_keeps_stored_answers()
    {
        var options = new DbContextOptionsBuilder<CrrDb>();
        CrrDb.Configure(options, await TestPostgres.NewDatabaseAsync());
        await using var db = new CrrDb(options.Options);
        await db.Database.MigrateAsync("20261224170000_KeepEarlierRevisions");
        var request = new KeyedRequest("UDC", "key", "POST /api/v1/load/2027-03", "load"u8.ToArray());
        // The hash is of the address and the hash of the content, as the first release made it.
        await db.Database.ExecuteSqlRawAsync(
            """
            SET session_replication_role = replica;
            INSERT INTO users (id, user_name, role, participant_id, disabled, email_confirmed, phone_number_confirmed, two_factor_enabled, lockout_enabled, access_failed_count)
            SELECT name, name, 'Udc', 'UDC', false, false, false, false, false, 0 FROM unnest(ARRAY['chose', 'left', 'usual']) name;
            INSERT INTO subscriptions (id, user_id, secret, channel, address, topics) VALUES
                ('chose', 'chose', '1', 'Mail', '', ARRAY['Windows', 'Migration']),
                ('left', 'left', '2', 'Mail', '', ARRAY[]::text[]),
                ('usual', 'usual', '3', 'Mail', '', ARRAY['Schedule', 'Migration']);
            INSERT INTO audit_log (at, actor, action, subject, detail) VALUES (now(), 'chose', 'choose-mail', 'chose', '');
            INSERT INTO kept_answers (participant, key, answer, request) VALUES
                ('UDC', 'key', '7', encode(sha256(('POST /api/v1/load/2027-03' || encode(sha256('load'), 'hex'))::bytea), 'hex'));
            RESET session_replication_role;
            """
        );

        await db.Database.MigrateAsync();

        var stored = await db.Set<Subscription>().OrderBy(each => each.Id).ToListAsync();
        Assert.Equal(
            [(true, true, false), (false, false, false), (false, true, true)],
            stored.Select(each =>
                (each.AllWindows, each.Topics.Contains(Topic.Windows), each.Topics.Contains(Topic.Submissions))
            )
        );
        Assert.Equal(
            new KeptAnswer(200, "application/json; charset=utf-8", "7"),
            await new Idempotency(db).OnceAsync(
                request,
                () => throw new InvalidOperationException("It ran again."),
                _ => null
            )
        );
    }
}
