using System.CommandLine.Parsing;
using CrrScheduler.Tests.Workflow;

namespace CrrScheduler.Tests.Commands;

/// <summary>Each command reaches its desk and prints its answer. The desks' own tests check the figures.</summary>
[Collection(nameof(FinishedMonth))]
public sealed class MarketCommandTests(FinishedMonth month)
{
    [Theory]
    [InlineData("steps list 2027-03", "2027-03/tier-1-window/open,2027-02-10T08:00:00-08:00,succeeded,1")]
    [InlineData("holdings --holder LSE_01 --period 2027_M03 --tou on", ",on,2027-03-01,2027-03-31,monthly,")]
    [InlineData("limits 2027-03 --participant LSE_01 --explain", "tier-2-window,LSE_01,2027_M03,on,")]
    [InlineData("results show AUC_MN_2027_M03", "2027_M03,off,40,")]
    [InlineData("replay AUC_MN_2027_M03", "2027_M03-on,1,yes")]
    [InlineData("models list", "2027-03/fnm-v3/2027_M03-on@1,2027-02-16T08:00:00-08:00")]
    [InlineData("models diff 2027-03/fnm-v1 2027-03/fnm-v2", "\noutage,")]
    [InlineData("outages list 2027-03", ",14,yes,no")]
    [InlineData("participants list", "LSE_01,Amberfield Electric (simulated),lse,")]
    [InlineData("migration status 2027-03", "UDC_01,1,")]
    [InlineData("migration held", "held_for,source,sink,mw")]
    [InlineData("credit list", "TRADER_01,good,")]
    [InlineData("credit margins 2027_M03 on --sink dlap_north", ",DLAP_NORTH,")]
    [InlineData("prices export AUC_MN_2027_M03", "AUC_MN_2027_M03,")]
    [InlineData("statements list 2027-03", "LSE_01,1,")]
    [InlineData("statements show 2027-03 LSE_01", "4516")]
    [InlineData("statements balance", "2027-03,1,")]
    [InlineData("statements report 2027-03", "LSE_01,DLAP_")]
    [InlineData("eligibility statuses", "participant,kind,interties,hydro")]
    [InlineData("eligibility expiring LSE_01 2037", "period,tou,source,sink,mw,renew_in")]
    public async Task A_command_reads_the_market(string command, string expected) =>
        Assert.Contains(expected, await month.Market.CrrAsync(0, [.. command.Split(' '), "--format", "csv"]));

    [Theory]
    [InlineData("steps rerun 2027-03/fnm-v2 --reason r", "only a failed step can be rerun")]
    [InlineData("results approve AUC_MN_2027_M03 --confirm 0 --reason r", "already published")]
    [InlineData("limits 2027-03 --participant NOBODY", "no such participant")]
    [InlineData("credit return TRADER_01 1,50 --reference W --reason r", "expected digits")]
    [InlineData("statements restate 2027-03 --reason r", "nothing has changed")]
    [InlineData("migration allow-late 2027-03 UDC_01 --reason r", "it has run")]
    [InlineData("eligibility meter LSE_01 2028 net", "only a metered subsystem")]
    [InlineData("study what-if AUC_MN_2027_M03 --derate 5", "expected a share")]
    public async Task A_command_says_why_it_is_refused(string command, string cause) =>
        Assert.Contains(cause, await month.Market.CrrAsync(2, command.Split(' ')));

    [Fact]
    public async Task Commands_change_credit_eligibility_and_results()
    {
        await using var market = await TestMarket.StartAsync();
        await RunAsync("credit receive TRADER_01 1500.25 --reference W1 --reason \"Bank advice\"");
        await RunAsync("credit default TRADER_01 --reason Unpaid");
        Assert.Contains("TRADER_01,default,25001500.25,", await RunAsync("credit list --format csv"));
        await RunAsync("credit cure TRADER_01 --reason Paid");

        var tie = Web.PopulatedSite.Locations.OfType(Clearing.Grid.LocationType.Intertie)[0];
        await RunAsync($"eligibility set-status LSE_08 outside-area --intertie {tie} --reason Registered");
        await RunAsync("eligibility show-need LSE_08 2027 --evidence \"Contract 17\" --charge 12.50 --prepaid 900");
        Assert.Contains("LSE_08,2027,12.50,900,0,Contract 17", await RunAsync("eligibility showings --format csv"));

        await market.RunToAsync("2027-03/tier-1-window/close");
        const string Approve = "results approve ALLOC_MN_2027_M03_T1 --reason Checked --confirm";
        var token = (await RunAsync("results show ALLOC_MN_2027_M03_T1")).Split("--confirm ")[1][..12];
        Assert.Contains("has cleared again", await RunAsync($"{Approve} 0", exitCode: 2));
        await RunAsync($"{Approve} {token}");

        Task<string> RunAsync(string line, int exitCode = 0) =>
            market.CrrAsync(exitCode, [.. CommandLineParser.SplitCommandLine(line)]);
    }
}
