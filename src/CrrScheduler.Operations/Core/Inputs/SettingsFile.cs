using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>The rules and the operating settings as JSON. A file need only name what it changes.</summary>
internal static class SettingsFile
{
    private static readonly JsonSerializerOptions Options = new(StoredJson.Options)
    {
        WriteIndented = true,
        NewLine = "\n",
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        // A misspelt setting must not leave its default in force unnoticed.
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    public static InputFile Write<T>(string name, T settings) =>
        new(name, JsonSerializer.SerializeToUtf8Bytes(settings, Options));

    public static T Read<T>(InputFile file, T basis)
    {
        var text = file.Text();
        try
        {
            // Read alone first, so that a fault has the file's own line.
            _ = JsonSerializer.Deserialize<T>(text, Options) ?? throw new JsonException("Expected settings in { }.");
            var merged = JsonSerializer.SerializeToNode(basis, Options)!.AsObject();
            Merge(merged, JsonSerializer.Deserialize<JsonObject>(text, Options)!);
            return merged.Deserialize<T>(Options)!;
        }
        catch (JsonException fault)
        {
            var cause = JsonFaults.CauseOf(fault, typeof(T), "setting");
            throw new BadInputException(
                $"{file.Name}, line {fault.LineNumber + 1 ?? 1}, {fault.Path?.TrimStart('$', '.')}".TrimEnd(' ', ','),
                cause
            );
        }
    }

    private static void Merge(JsonObject basis, JsonObject changes)
    {
        foreach (var (name, value) in changes)
        {
            if (basis[name] is JsonObject inner && value is JsonObject change)
                Merge(inner, change);
            else
                basis[name] = value?.DeepClone();
        }
    }
}
