using System.Text.RegularExpressions;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

/// <summary>The forms are made from the settings themselves, so that a new setting has its field without an edit here.</summary>
[Menu("Rules and settings", 85)]
internal sealed partial class SettingsPage(MarketInputs inputs) : InputPage
{
    public List<ExplainedSetting> Rules { get; private set; } = [];

    public List<ExplainedSetting> Settings { get; private set; } = [];

    public static string TopicOf(ExplainedSetting field) =>
        field.Setting.Split('.', 2) is [var topic, _] ? Words(topic) : "";

    public static string LabelOf(ExplainedSetting field) => Words(field.Setting.Split('.')[^1]);

    /// <summary>The hidden field that has the value which the form was opened with.</summary>
    public static string ShownName(ExplainedSetting field) => $"shown:{field.Setting}";

    /// <summary>A refused form keeps what its user changed, and takes the rest from what is in force now.</summary>
    public string ValueOf(ExplainedSetting field) =>
        Typed(field.Setting) is { } typed && typed != Typed(ShownName(field)) ? typed : field.Value;

    public Task<IActionResult> OnPostRulesAsync(int? basis) =>
        PreviewAsync(async desk =>
            await desk.ProposeAsync(
                InputKind.Rules,
                InputFormats.Of(SettingTree.With(await inputs.RulesAsync(), Given)),
                basis
            )
        );

    public Task<IActionResult> OnPostSettingsAsync(int? basis) =>
        PreviewAsync(async desk =>
            await desk.ProposeAsync(
                InputKind.Settings,
                InputFormats.Of(SettingTree.With(await inputs.SettingsAsync(), Given)),
                basis
            )
        );

    protected override async Task LoadAsync()
    {
        Rules = ExplainedSetting.AllOf(await inputs.RulesAsync(), MarketRules.Default);
        Settings = ExplainedSetting.AllOf(await inputs.SettingsAsync(), await inputs.DefaultSettingsAsync());
    }

    private static string Words(string name) =>
        Show.Sentence(
            string.Join(
                ' ',
                WordStart()
                    .Split(name)
                    .Select(word =>
                        word is "Mw" or "Lap" or "Alm" or "Seq" or "Iso"
                            ? word.ToUpperInvariant()
                            : word.ToLowerInvariant()
                    )
            )
        );

    [GeneratedRegex("(?<=[a-z])(?=[A-Z0-9])|(?<=[0-9])(?=[A-Z])")]
    private static partial Regex WordStart();

    private string? Given(string path) => Request.Form.TryGetValue(path, out var typed) ? $"{typed}" : null;
}
