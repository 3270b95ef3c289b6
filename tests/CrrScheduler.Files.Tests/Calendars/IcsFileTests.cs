using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using NodaTime;

namespace CrrScheduler.Files.Tests.Calendars;

public class IcsFileTests
{
    private static readonly Instant Opens = Instant.FromUtc(2027, 2, 10, 16, 0);
    private static readonly Instant Stamp = Instant.FromUtc(2026, 12, 1, 9, 30);
    private static readonly PlannedStep Window = new(
        new ProcessId(2027, 3),
        Steps.Tier1Window,
        Opens,
        Opens + Duration.FromHours(9),
        []
    );

    [Fact]
    public void AWindowIsAnEventInUtc() =>
        Assert.Superset(
            new HashSet<string>
            {
                "BEGIN:VCALENDAR",
                "VERSION:2.0",
                "BEGIN:VEVENT",
                "UID:2027-03.tier-1-window@ISO",
                "SEQUENCE:0",
                "DTSTAMP:20261201T093000Z",
                "DTSTART:20270210T160000Z",
                "DTEND:20270211T010000Z",
                "SUMMARY:March 2027: Tier 1 nomination window",
            },
            Lines("ISO", Window, 0)
        );

    [Fact]
    public void AMovedStepChangesOnlyItsTimeAndSequence()
    {
        var moved = Window with { End = Window.End + Duration.FromHours(1) };

        Assert.Equal(
            ["DTEND:20270211T020000Z", "SEQUENCE:1"],
            Lines("ISO", moved, 1).Except(Lines("ISO", Window, 0)).Order()
        );
    }

    [Fact]
    public void AMomentHasNoEnd() =>
        Assert.DoesNotContain(Lines("ISO", Window with { End = Opens }, 0), line =>
            line.StartsWith("DTEND", StringComparison.Ordinal)
        );

    [Fact]
    public void TheCalendarsNameStaysText() =>
        Assert.Contains(
            @"X-WR-CALNAME:East\; West\nEND:VCALENDAR CRR markets",
            Lines("East; West\nEND:VCALENDAR", Window, 0)
        );

    [Fact]
    public void ALaterExportReplacesTheEventsOfAnEarlierOneAndCancelsThoseThatAreGone()
    {
        var gone = Window with { Name = Steps.Tier2Window };
        var first = IcsFile.Export("ISO", [Window, gone, Window with { Name = Steps.Settlement }], Stamp);
        var later = IcsFile.Export("ISO", [Window], Stamp + Duration.FromSeconds(1));
        // Here the clock of the machine is behind that of the first.
        var replacing = IcsFile.Export("ISO", [Window], Stamp - Duration.FromHours(1), Saved(first));

        var before = Ical.Net.Calendar.Load(first)!.Events.ToDictionary(each => each.Uid!);
        var after = Ical.Net.Calendar.Load(replacing)!.Events;
        Assert.All(after.Concat(Ical.Net.Calendar.Load(later)!.Events), each =>
            Assert.True(each.Sequence > before[each.Uid!].Sequence)
        );
        Assert.Equal(
            [("2027-03.tier-1-window@ISO", null), ("2027-03.tier-2-window@ISO", "CANCELLED")],
            after.Select(each => (each.Uid, each.Status)).Order()
        );
    }

    [Theory]
    [InlineData("step,start,end")]
    [InlineData("")]
    [InlineData(
        "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:2027-04.fnm-v0@ISO\nDTSTART:20270210T160000Z\nEND:VEVENT\nEND:VCALENDAR\n"
    )]
    public void OnlyAnExportOfTheSameProcessCanBeReplaced(string earlier) =>
        Assert.Throws<BadInputException>(() => IcsFile.Export("ISO", [Window], Stamp, Saved(earlier)));

    private static InputFile Saved(string text) => new("old.ics", System.Text.Encoding.UTF8.GetBytes(text));

    private static HashSet<string> Lines(string name, PlannedStep step, int sequence) =>
        [.. IcsFile.Write(name, [new IcsEvent(step, sequence, Stamp)]).Split("\r\n")];
}
