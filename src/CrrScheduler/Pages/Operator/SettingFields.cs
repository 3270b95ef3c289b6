using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

/// <param name="Path">As in a settings file: <c>capacity.annual</c>.</param>
internal sealed partial record SettingField(string Path, string Value, string Default)
{
    public string Topic => Path.Split('.', 2) is [var topic, _] ? Words(topic) : "";

    public string Label => Words(Path.Split('.')[^1]);

    public bool IsSwitch => Default is "true" or "false";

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
}

/// <summary>A form made from the settings themselves, so that a new setting has its field without an edit here.</summary>
internal static class SettingFields
{
    public static List<SettingField> Of<T>(T settings, T defaults)
    {
        var usual = Leaves(Tree(defaults)).ToDictionary(leaf => leaf.Path, leaf => leaf.Text);
        return
        [
            .. Leaves(Tree(settings))
                .Select(leaf => new SettingField(leaf.Path, leaf.Text, usual.GetValueOrDefault(leaf.Path, ""))),
        ];
    }

    /// <summary>The settings with every field that the form has.</summary>
    public static T Read<T>(IFormCollection form, T settings, T defaults)
    {
        var tree = Tree(settings);
        var faults = new List<Fault>();
        foreach (var (path, parent, name, text) in Leaves(tree).Where(leaf => form.ContainsKey(leaf.Path)).ToList())
        {
            try
            {
                parent[name] = Parse(form[path].ToString().Trim(), parent[name]);
            }
            catch (JsonException)
            {
                faults.Add(new Fault(path, $"'{form[path]}' cannot be read; it is now {text}"));
            }
        }

        BadInputException.ThrowIfAny(faults);
        return SettingsFile.Read(new InputFile("form", Encoding.UTF8.GetBytes(tree.ToJsonString())), defaults);
    }

    /// <summary>As a person writes it: no value is blank, text has no quotes, and a fraction is 2/3.</summary>
    private static string Format(JsonNode? value) =>
        value switch
        {
            null => "",
            JsonObject fraction when fraction.ContainsKey("whole") => $"{fraction["part"]}/{fraction["whole"]}",
            JsonValue plain => plain.ToString(),
            _ => value.ToJsonString(),
        };

    private static JsonNode? Parse(string text, JsonNode? present) =>
        present switch
        {
            _ when text.Length == 0 => null,
            JsonObject fraction when fraction.ContainsKey("whole") => text.Split('/') is [var part, var whole]
                ? new JsonObject { ["part"] = JsonNode.Parse(part), ["whole"] = JsonNode.Parse(whole) }
                : throw new JsonException(),
            _ when present?.GetValueKind() == JsonValueKind.String => text,
            _ => JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false }),
        };

    private static JsonObject Tree<T>(T settings) =>
        JsonNode.Parse(SettingsFile.Write("", settings).Content.Span)!.AsObject();

    private static IEnumerable<(string Path, JsonObject Parent, string Name, string Text)> Leaves(JsonObject tree) =>
        tree.SelectMany(top =>
            top.Value is JsonObject topic
                ? topic.Select(leaf => ($"{top.Key}.{leaf.Key}", topic, leaf.Key, Format(leaf.Value)))
                : [(top.Key, tree, top.Key, Format(top.Value))]
        );
}
