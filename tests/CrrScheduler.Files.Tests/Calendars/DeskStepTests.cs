using CrrScheduler.Calendar.Processes;
using NodaTime;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

public class DeskStepTests
{
    private static readonly ProcessId March = ProcessId.Monthly(2027, 3);

    [Fact]
    public void TheDesksStepsArePlannedLikeAnyOther()
    {
        var calendar = Original
            .With("\nseasons:", "\nroles: { Legal: [ana, bo] }\nseasons:")
            .WithSteps(
                "Legal-sign-off: { task: Read <it>., role: LEGAL, when: M-1 BD7, at: 16:00, needs: fnm-v2 }",
                "hello: { notice: \"Bid soon: really\", title: A reminder, when: M-1 BD14 }",
                "plans: { wait-for: network model, public: yes, when: M-1 BD1 }"
            )
            .With("[eligibility, fnm-v2]", "[eligibility, legal-sign-off]")
            .Read();

        var plan = calendar.Plan(March).ToDictionary(step => step.Name);
        Assert.Equal(
            new DeskStep(DeskStepKind.Task, "Legal sign off") { Text = "Read <it>.", Role = "legal" },
            plan["legal-sign-off"].Desk
        );
        Assert.Equal(
            new DeskStep(DeskStepKind.Notice, "A reminder") { Text = "Bid soon: really", IsPublic = true },
            plan["hello"].Desk
        );
        Assert.Equal(
            new DeskStep(DeskStepKind.Wait, "Plans") { Input = AwaitedInput.NetworkModel, IsPublic = true },
            plan["plans"].Desk
        );
        Assert.Equal(["ana", "bo"], calendar.Roles["legal"]);
        Assert.Equal(Instant.FromUtc(2027, 2, 10, 0, 0), plan["legal-sign-off"].Start);

        // The window reaches the model through the sign-off, and keeps needing it if the sign-off is ever dropped.
        Assert.Equal(
            ["eligibility", "legal-sign-off", "fnm-v2"],
            plan[Steps.Tier1Window].Needs.Select(need => need.Step)
        );
    }

    [Theory]
    [InlineData("check: { when: M-1 BD1 }", "a step of the desk's own has 'task', 'notice' or 'wait-for'")]
    [InlineData("check: { task: x }", "check has no 'when'")]
    [InlineData("check: { task: , when: M-1 BD1 }", "task: expected one value")]
    [InlineData("check: { task: x, notice: y, when: M-1 BD1 }", "'notice' is not a key of check")]
    [InlineData("check: { task: x, role: legal, when: M-1 BD1 }", "list its users under 'roles'")]
    [InlineData("check: { task: x, when: M-1 BD1 to BD2 }", "not a window")]
    [InlineData("check: { task: \"a\\0b\", when: M-1 BD1 }", "expected plain text")]
    [InlineData("check: { notice: x, public: maybe, when: M-1 BD1 }", "expected true or false")]
    [InlineData("check: { wait-for: coffee, when: M-1 BD1 }", "expected one of: outages, network-model, prices")]
    [InlineData("a/b: { task: x, when: M-1 BD1 }", "cannot name a step")]
    [InlineData("fnm: { task: x, when: M-1 BD1 }", "one of the market's own steps")]
    public void AFaultIsNamedOnItsLine(string step, string cause)
    {
        var file = Original.WithSteps(step);

        var fault = Assert.Single(file.Faults());
        Assert.Equal(file.PlaceOf(step), fault.Place);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("legal: []", "has no users")]
    [InlineData("admin: ana", "is a role already")]
    public void ARoleMustBeNewAndHaveUsers(string role, string cause) =>
        Assert.Contains(
            cause,
            Assert.Single(new EditedCalendar($"{Original.Text}roles: {{ {role} }}").Faults()).Cause,
            StringComparison.Ordinal
        );
}
