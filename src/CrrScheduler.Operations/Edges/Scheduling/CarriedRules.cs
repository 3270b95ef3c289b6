using System.Text.Json;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Edges.Scheduling;

/// <summary>Tells an operator which of the rules in force a calendar would change.</summary>
internal static class CarriedRules
{
    public static IEnumerable<string> Changes(InputFile calendar, MarketRules inForce)
    {
        if (CalendarFile.ReadRules(calendar, inForce) is not { } carried)
            return [];
        return from before in Settings(Json(inForce), "")
            join after in Settings(Json(carried), "") on before.Path equals after.Path
            where !JsonElement.DeepEquals(before.Value, after.Value)
            select $"The rule {before.Path} changes from {before.Value.GetRawText()} to {after.Value.GetRawText()}, for every step that runs from now on.";
    }

    private static JsonElement Json(MarketRules rules) => JsonSerializer.SerializeToElement(rules, StoredJson.Options);

    private static IEnumerable<(string Path, JsonElement Value)> Settings(JsonElement topic, string prefix) =>
        topic
            .EnumerateObject()
            .SelectMany(setting =>
                prefix.Length == 0 && setting.Value.ValueKind == JsonValueKind.Object
                    ? Settings(setting.Value, $"{setting.Name}.")
                    : [(prefix + setting.Name, setting.Value)]
            );
}
