using System.Text.Json;

namespace CrrScheduler.Market.Tests;

public class MarketRulesTests
{
    [Fact]
    public void Settings_left_out_keep_their_defaults()
    {
        var rules = JsonSerializer.Deserialize<MarketRules>(
            """{"capacity": {"localDerates": {"ITC": 0.1}}}""",
            JsonSerializerOptions.Web
        )!;
        Assert.Equal(
            (0.1m, 0.65m, 11),
            (rules.Capacity.LocalDerates["ITC"], rules.Capacity.Annual, rules.Outages.MinDays)
        );
        Assert.Empty(rules.Faults());
        Assert.Equivalent(
            rules,
            JsonSerializer.Deserialize<MarketRules>(JsonSerializer.Serialize(rules)),
            strict: true
        );
    }

    [Fact]
    public void Every_setting_out_of_range_is_named()
    {
        var rules = JsonSerializer.Deserialize<MarketRules>(
            """
            {"Capacity": {"Annual": 65, "LocalDerates": {"ITC": -0.1}}, "Outages": {"MinDays": 0}, "Orders": {"MaxPoints": 1},
             "Load": {"ExceededShare": 2}, "FirstYear": {"MonthlyTier1Share": 50}, "SetAside": {"Share": 1.001}}
            """
        )!;
        Assert.Equal(
            "Capacity.Annual Capacity.LocalDerates.ITC Outages.MinDays Orders.MaxPoints Load.ExceededShare "
                + "FirstYear.MonthlyTier1Share SetAside.Share",
            string.Join(' ', rules.Faults().Select(fault => fault.Place))
        );
    }
}
