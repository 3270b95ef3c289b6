using System.Text.Json;

namespace CrrScheduler.Operations.Store;

/// <summary>Keeps a value that is too long for a row as a JSON file.</summary>
internal static class StoredValues
{
    public static Task<string> PutValueAsync<T>(this FileStore files, T value) =>
        files.PutAsync(JsonSerializer.SerializeToUtf8Bytes(value, StoredJson.Options));

    /// <summary>Compares lists by their items, which a record's own equality does not.</summary>
    public static bool AreSame<T>(T one, T other) =>
        JsonElement.DeepEquals(
            JsonSerializer.SerializeToElement(one, StoredJson.Options),
            JsonSerializer.SerializeToElement(other, StoredJson.Options)
        );

    public static async Task<T> ValueAsync<T>(this FileStore files, string key) =>
        JsonSerializer.Deserialize<T>((await files.FileAsync(key, "")).Content.Span, StoredJson.Options)!;
}
