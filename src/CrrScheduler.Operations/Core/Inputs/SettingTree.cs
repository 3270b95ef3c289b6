using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CrrScheduler.Files;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>One value of the rules or the operating settings.</summary>
/// <param name="Path">As in a settings file: <c>capacity.annual</c>.</param>
/// <param name="Text">As a person writes it: no value is blank, text has no quotes, and a fraction is 2/3.</param>
internal sealed record SettingValue(string Path, string Text);

/// <summary>Reaches settings by their paths, so that a new one is listed, compared and typed in without code of its own.</summary>
internal static class SettingTree
{
    public static List<SettingValue> ValuesOf<T>(T settings) =>
        [.. Leaves(TreeOf(settings)).Select(leaf => new SettingValue(leaf.Path, Format(leaf.Parent[leaf.Name])))];

    /// <summary>The settings with what was typed for some of them.</summary>
    /// <param name="typed">Gives null for a path that stays as it is.</param>
    public static T With<T>(T settings, Func<string, string?> typed)
        where T : new()
    {
        var tree = TreeOf(settings);
        var faults = new List<Fault>();
        foreach (var (path, parent, name) in Leaves(tree).ToList())
        {
            try
            {
                if (typed(path) is { } text)
                    parent[name] = Parse(text.Trim(), parent[name]);
            }
            catch (JsonException)
            {
                faults.Add(new Fault(path, $"'{typed(path)}' cannot be read; it is now {Format(parent[name])}"));
            }
        }

        BadInputException.ThrowIfAny(faults);
        // Onto the defaults, or an entry that was taken out of a list of derates would stay.
        return SettingsFile.Read(new InputFile("form", Encoding.UTF8.GetBytes(tree.ToJsonString())), new T());
    }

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

    private static JsonObject TreeOf<T>(T settings) =>
        JsonNode.Parse(SettingsFile.Write("", settings).Content.Span)!.AsObject();

    private static IEnumerable<(string Path, JsonObject Parent, string Name)> Leaves(JsonObject tree) =>
        tree.SelectMany(top =>
            top.Value is JsonObject topic
                ? topic.Select(leaf => ($"{top.Key}.{leaf.Key}", topic, leaf.Key))
                : [(top.Key, tree, top.Key)]
        );
}
