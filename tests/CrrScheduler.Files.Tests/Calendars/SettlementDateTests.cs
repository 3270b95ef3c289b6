using CrrScheduler.Calendar.Processes;
using NodaTime;

namespace CrrScheduler.Files.Tests.Calendars;

public class SettlementDateTests
{
    [Theory]
    [InlineData("settlement:")]
    [InlineData("# settlement:")]
    public void AMonthIsSettledOnTheFifthBusinessDayAfterItUnlessTheCalendarSaysOtherwise(string line)
    {
        var last = EditedCalendar
            .Original.With("settlement:", line)
            .Read()
            .PlanThroughSettlement(ProcessId.Monthly(2027, 3))[^1];

        Assert.Equal((Steps.Settlement, Instant.FromUtc(2027, 4, 7, 15, 0)), (last.Name, last.Start));
    }

    [Fact]
    public void AMonthCannotBeSettledBeforeItHasEnded() =>
        Assert.Contains(
            "is not after its month has ended",
            Assert.Single(EditedCalendar.Original.With("M+1 BD5", "M BD15").Faults()).Cause,
            StringComparison.Ordinal
        );
}
