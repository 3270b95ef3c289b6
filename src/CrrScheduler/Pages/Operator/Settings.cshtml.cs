using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Rules and settings", 85)]
internal sealed class SettingsPage(MarketInputs inputs) : SitePage
{
    public List<SettingField> Rules { get; private set; } = [];

    public List<SettingField> Settings { get; private set; } = [];

    public Task<IActionResult> OnPostRulesAsync() =>
        ActAsync(
            async () =>
                await inputs.SetRulesAsync(
                    SettingFields.Read(Request.Form, await inputs.RulesAsync(), MarketRules.Default),
                    Actor
                ),
            "The rules are in force for every step that runs from now on."
        );

    public Task<IActionResult> OnPostSettingsAsync() =>
        ActAsync(
            async () =>
                await inputs.SetSettingsAsync(
                    SettingFields.Read(Request.Form, await inputs.SettingsAsync(), new OperatingSettings()),
                    Actor
                ),
            "The settings are in force."
        );

    protected override async Task LoadAsync()
    {
        Rules = SettingFields.Of(await inputs.RulesAsync(), MarketRules.Default);
        Settings = SettingFields.Of(await inputs.SettingsAsync(), new OperatingSettings());
    }
}
