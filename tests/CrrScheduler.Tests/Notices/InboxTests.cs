using System.Net.Http.Json;
using System.Text;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Tests.Scheduling;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.Notices.TestNotices;

namespace CrrScheduler.Tests.Notices;

public sealed class InboxTests
{
    [Fact]
    public async Task Each_sees_the_public_notices_and_their_own_and_reads_them_for_themselves()
    {
        await using var site = await SiteWithEmptyOutboxAsync();
        var lse = await site.ClientAsync(Role.Participant);
        var udc = await site.ClientAsync(Role.Udc);
        var staff = await site.ClientAsync(Role.Operator);
        var visitor = site.Anonymous();
        var me = (await lse.GetAsync("/api/v1/me").JsonAsync()).GetProperty("participant").GetString()!;
        await site.Market.SendNoticesAsync(outbox =>
        {
            outbox.NotifyEveryone("test/public", Topic.Corrections, Awkward, Awkward);
            outbox.Notify(me, "test/own", Topic.Corrections, "Own", "");
            outbox.AlertOperators("test/alert", "Alert", "");
        });

        Assert.Equal([Awkward], await SubjectsAsync(visitor, "notices"));
        Assert.Equal([Awkward], await SubjectsAsync(lse, "notices"));
        Assert.Equal([Awkward], await SubjectsAsync(udc, "inbox"));
        Assert.Equal([Awkward, "Own"], await SubjectsAsync(lse, "inbox"));
        Assert.Equal([Awkward, "Alert"], await SubjectsAsync(staff, "inbox"));
        foreach (var (client, address) in new[] { (visitor, "/notices"), (udc, "/account/inbox") })
        {
            var page = await client.PageAsync($"{address}?topic=corrections");
            Assert.Equal(
                (Awkward, Awkward, null),
                (page.TextOf(".notices h2"), page.TextOf(".notices p"), page.QuerySelector("main b"))
            );
        }

        var own = (await site.Market.RowsAsync<Notice>()).Single(notice => notice.Subject == "Own").Number;
        (await lse.PostAsJsonAsync("/api/v1/inbox/read", new { numbers = new[] { own } })).EnsureSuccessStatusCode();
        Assert.Equal([Awkward], await SubjectsAsync(lse, "inbox?unread=true"));

        var newest = (await lse.PageAsync("/account/inbox")).QuerySelector("[name=newest]")!.GetAttribute("value")!;
        await site.Market.SendNoticesAsync(outbox => outbox.NotifyEveryone("test/since", Topic.Results, "Since", ""));
        Assert.Equal(
            "1 notice unread.",
            (await lse.SubmitAsync("/account/inbox?handler=readAll", ("newest", newest))).TextOf(".lead")
        );
        Assert.Equal([Awkward, "Since"], await SubjectsAsync(udc, "inbox?unread=true"));
    }

    [Fact]
    public async Task An_event_keeps_its_UID_and_raises_its_sequence_through_a_move_and_a_calendar_edit()
    {
        await using var site = await TestSite.StartAsync();
        var before = await FeedAsync();
        var tier1 = before
            .Events.Single(each => each.Uid!.StartsWith("2027-03.tier-1-window@", StringComparison.Ordinal))
            .Uid!;
        var fnm = before.Events.Single(each => each.Uid!.StartsWith("2027-03.fnm-v1@", StringComparison.Ordinal)).Uid!;

        await MoveTests.MoveAsync(site.Market, new Move("2027-03/tier-1-window", Closes: "2027-02-10 19:00"));
        var moved = await FeedAsync();
        Assert.Equal(new DateTime(2027, 2, 11, 3, 0, 0, DateTimeKind.Utc), moved.Events[tier1]!.DtEnd!.AsUtc);

        var file = TestMarket.Csv(
            Encoding
                .UTF8.GetString(CalendarFile.Default.Content.Span)
                .Replace("# Office move: 2027-04-09", "Office move: 2027-02-01", StringComparison.Ordinal)
                .Replace("name: California ISO", $"name: \"{Awkward}\\nBEGIN:VEVENT\"", StringComparison.Ordinal),
            "calendar.yaml"
        );
        await site.Market.UseAsync(
            async (CalendarEdits edits) =>
                await edits.ApplyAsync(file, (await edits.PreviewAsync(file)).Token, TestMarket.Decision)
        );
        var edited = await FeedAsync();
        Assert.Equal(before.Events[fnm]!.DtStart!.AsUtc.AddDays(1), edited.Events[fnm]!.DtStart!.AsUtc);
        Assert.StartsWith(Awkward, $"{edited.Properties["X-WR-CALNAME"]!.Value}", StringComparison.Ordinal);

        foreach (var (earlier, later) in new[] { (before, moved), (moved, edited) })
        {
            Assert.Equal(
                earlier.Events.Select(each => each.Uid).Order(),
                later.Events.Select(each => each.Uid).Order()
            );
            Assert.All(earlier.Events.Select(was => (Was: was, Now: later.Events[was.Uid!]!)), pair =>
                Assert.Equal(
                    (pair.Was.DtStart!.AsUtc, pair.Was.DtEnd?.AsUtc)
                        != (pair.Now.DtStart!.AsUtc, pair.Now.DtEnd?.AsUtc),
                    pair.Now.Sequence > pair.Was.Sequence
                )
            );
        }

        async Task<Ical.Net.Calendar> FeedAsync() =>
            Ical.Net.Calendar.Load(await site.Anonymous().GetStringAsync("/calendar.ics"))!;
    }

    private static async Task<List<string>> SubjectsAsync(HttpClient client, string route) =>
        [
            .. (await client.GetAsync($"/api/v1/{route}").JsonAsync())
                .GetProperty("items")
                .EnumerateArray()
                .Where(item => $"{item.GetProperty("id")}".StartsWith("test/", StringComparison.Ordinal))
                .Select(item => $"{item.GetProperty("subject")}")
                .Order(StringComparer.Ordinal),
        ];
}
