using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

/// <param name="Path">As in a settings file: <c>capacity.annual</c>.</param>
/// <param name="Value">As JSON.</param>
internal sealed record SettingField(string Path, string Value, string Default)
{
    public string Topic => Path.Split('.', 2) is [var topic, _] ? Words(topic) : "";

    public string Label => Words(Path.Split('.')[^1]);

    public bool IsSwitch => Default is "true" or "false";

    private static string Words(string name) =>
        Show.Sentence(JsonNamingPolicy.KebabCaseLower.ConvertName(name).Replace('-', ' '));
}

/// <summary>A form made from the settings themselves, so that a new setting has its field without an edit here.</summary>
internal static class SettingFields
{
    public static List<SettingField> Of<T>(T settings, T defaults)
    {
        var usual = Leaves(Tree(defaults)).ToDictionary(leaf => leaf.Path, leaf => leaf.Text);
        return [.. Leaves(Tree(settings))
            .Select(leaf => new SettingField(leaf.Path, leaf.Text, usual.GetValueOrDefault(leaf.Path, "")))];
    }

    /// <summary>The settings with every field that the form has.</summary>
    public static T Read<T>(IFormCollection form, T settings, T defaults)
    {
        var (tree, faults) = (Tree(settings), new List<Fault>());
        foreach (var (path, parent, name, _) in Leaves(tree).Where(leaf => form.ContainsKey(leaf.Path)).ToList())
        {
            try
            {
                parent[name] = JsonNode.Parse(form[path].ToString(), documentOptions: new() { AllowDuplicateProperties = false });
            }
            catch (JsonException)
            {
                faults.Add(new Fault(path, $"'{form[path]}' cannot be read; it is now {parent[name]?.ToJsonString()}"));
            }
        }

        BadInputException.ThrowIfAny(faults);
        return SettingsFile.Read(new InputFile("form", Encoding.UTF8.GetBytes(tree.ToJsonString())), defaults);
    }

    private static JsonObject Tree<T>(T settings) => JsonNode.Parse(SettingsFile.Write("", settings).Content.Span)!.AsObject();

    private static IEnumerable<(string Path, JsonObject Parent, string Name, string Text)> Leaves(JsonObject tree) =>
        tree.SelectMany(top => top.Value is JsonObject topic
            ? topic.Select(leaf => ($"{top.Key}.{leaf.Key}", topic, leaf.Key, leaf.Value?.ToJsonString() ?? "null"))
            : [(top.Key, tree, top.Key, top.Value?.ToJsonString() ?? "null")]);
}
