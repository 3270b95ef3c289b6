using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using NodaTime;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

public class CalendarEditTests
{
    [Fact]
    public void AOneOffHolidayMovesTheLaterStepsOfItsMonth()
    {
        var calendar = Original.With("# Office move: 2027-04-09", "Office move: 2027-02-09").Read();

        Assert.Equal(["Office move"], calendar.BusinessHolidaysOn(new LocalDate(2027, 2, 9)));
        Assert.Equal("02-08 08:00 to 02-08 08:00", When(calendar, "2027-03", Steps.FnmV2));
        Assert.Equal("02-11 08:00 to 02-11 17:00", When(calendar, "2027-03", Steps.Tier1Window));
        Assert.Equal(384, calendar.Hours(ProcessId.Monthly(2027, 2).Term, TimeOfUse.On));
    }

    [Fact]
    public void AnOffPeakHolidayCountsInTheYearsThatItIsKept()
    {
        var calendar = Original
            .With("Christmas:", "Founders' Day: March 31 from 2026 until 2027\n    Christmas:")
            .Read();

        Assert.Equal(432 - 16, calendar.Hours(ProcessId.Monthly(2027, 3).Term, TimeOfUse.On));
        Assert.Empty(calendar.OffPeakHolidaysOn(new LocalDate(2025, 3, 31)));
        Assert.Empty(calendar.OffPeakHolidaysOn(new LocalDate(2028, 3, 31)));
    }

    [Fact]
    public void AnExceptionMovesOneProcessAndARunFollowsItsWindow()
    {
        var calendar = Original
            .With("# 2027-03:", "2027-03:")
            .With("#   auction-w", "  auction-w")
            .With("#   auction-r", "  auction-r")
            .Read();

        Assert.Equal("02-23 08:00 to 02-24 12:00", When(calendar, "2027-03", Steps.AuctionWindow));
        Assert.Equal("02-24 12:00 to 02-24 12:00", When(calendar, "2027-03", Steps.AuctionRun));
        Assert.Equal("02-25 15:00 to 02-25 15:00", When(calendar, "2027-03", Steps.AuctionResults));
        Assert.Equal("03-19 08:00 to 03-22 17:00", When(calendar, "2027-04", Steps.AuctionWindow));
    }

    [Fact]
    public void AWindowMayReachIntoAnotherMonth() =>
        Assert.Equal(
            "01-12 06:30 to 02-01 17:00",
            When(
                Original.With("M-2 BD7 to BD8", "M-2 BD7 to M-1 BD1, opens: 6:30").Read(),
                "2027-03",
                Steps.ForecastLoadWindow
            )
        );

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    [InlineData("windows-1252", "\r\n")]
    public void HoweverItIsSavedItReadsTheSame(string encoding, string newLine)
    {
        var typed = Original
            .With("name: California ISO", "name: Réseau d’Été")
            .With("M-1 BD8", "m – 1  bd 8")
            .With("  hours: ", "\u00A0 Hours:\t");

        var calendar = new EditedCalendar(typed.Text.ReplaceLineEndings(newLine)).Read(
            CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding)
        );

        Assert.Equal("Réseau d’Été", calendar.Name);
        Assert.Equal("02-10 08:00 to 02-10 17:00", When(calendar, "2027-03", Steps.Tier1Window));
        Assert.Equal(4912, calendar.Hours(Term.OfYear(2027), TimeOfUse.On));
    }

    private static string When(MarketCalendar calendar, string process, string name)
    {
        var step = calendar.Plan(ProcessId.Parse(process)).Single(step => step.Name == name);
        return $"{calendar.MarketTime(step.Start):MM-dd HH:mm} to {calendar.MarketTime(step.End):MM-dd HH:mm}";
    }
}
