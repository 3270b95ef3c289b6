using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Tests.Scheduling;
using CrrScheduler.Tests.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using NodaTime;

namespace CrrScheduler.Tests.Notices;

public sealed class ReminderTests
{
    private const string Load = "2027-03/forecast-load-window";
    private const string Tier1 = "2027-03/tier-1-window";
    private const string Auction = "2027-03/auction-window";

    [Fact]
    public async Task Reminders_follow_a_moved_window_and_chase_only_those_who_may_submit_and_have_not()
    {
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        await market.UseAsync((ParticipantDesk desk) => desk.SaveAsync(Trader("IDLE", registered: true), "test"));
        await market.UseAsync((ParticipantDesk desk) => desk.SaveAsync(Trader("OUTSIDER", registered: false), "test"));

        await market.RunToAsync("2027-03/eligibility");
        await MoveTests.MoveAsync(market, new Move(Tier1, "2027-02-11 08:00"));
        await market.RunToAsync($"{Tier1}/close");
        Assert.Equal(
            Instant.FromUtc(2027, 2, 10, 16, 0),
            Assert.Single(await ToldAsync(market, $"{Tier1}/opens-soon")).At
        );
        Assert.Empty(await ToldAsync(market, $"{Load}/closes-soon"));
        Assert.DoesNotContain(await ToldAsync(market, $"{Tier1}/closes-soon"), notice => notice.Participant == "IDLE");

        var closes = (await market.StepAsync($"{Auction}/close")).DueAt;
        await market.Time.RunAsync(closes - Duration.FromHours(1));
        await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => market.UseAsync((Reminders reminders) => reminders.RemindAsync()))
        );
        var chased = await ToldAsync(market, $"{Auction}/closes-soon");
        var bidders = (await market.RowsAsync<Portfolio>())
            .Where(each => each.Market.Stage == Market.Markets.Stage.Auction)
            .ToList();
        Assert.NotEmpty(bidders);
        Assert.Empty(
            chased.IntersectBy(bidders.Select(each => each.Participant).Append("OUTSIDER"), notice =>
                notice.Participant
            )
        );
        Assert.Equal(closes - Duration.FromHours(4), Assert.Single(chased, notice => notice.Participant == "IDLE").At);

        await MoveTests.MoveAsync(market, new Move(Auction, Closes: "2027-02-24 12:00"));
        await market.RunToAsync($"{Auction}/close");
        Assert.Equal(
            2,
            (await ToldAsync(market, $"{Auction}/closes-soon")).Count(notice => notice.Participant == "IDLE")
        );
    }

    [Fact]
    public async Task After_an_outage_only_what_is_still_true_is_told()
    {
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        await market.RunToAsync($"{Load}/open");
        await market.Services.GetRequiredService<IHost>().StopAsync();

        await market.JumpToAsync((await market.StepAsync($"{Load}/close")).DueAt);
        await market.UseAsync((Reminders reminders) => reminders.RemindAsync());
        Assert.Empty(await ToldAsync(market, $"{Load}/closes-soon"));

        await market.JumpToAsync(market.Now - Duration.FromMinutes(1));
        await market.UseAsync((Reminders reminders) => reminders.RemindAsync());
        Assert.Equal(
            (await market.RowsAsync<Participant>())
                .Where(each => each.Kind == ParticipantKind.Lse)
                .Select(each => each.Id)
                .Order(),
            (await ToldAsync(market, $"{Load}/closes-soon")).Select(notice => notice.Participant!).Order()
        );

        await market.JumpToAsync((await market.StepAsync($"{Tier1}/open")).DueAt);
        await market.UseAsync((Reminders reminders) => reminders.RemindAsync());
        Assert.Empty(await ToldAsync(market, $"{Tier1}/opens-soon"));
    }

    private static Participant Trader(string id, bool registered) =>
        new()
        {
            Id = id,
            Name = id,
            Kind = ParticipantKind.Trader,
            Registered = registered,
        };

    private static async Task<List<Notice>> ToldAsync(TestMarket market, string id) =>
        (await market.RowsAsync<Notice>()).FindAll(notice => notice.Id.StartsWith(id, StringComparison.Ordinal));
}
