using System.Security.Cryptography;
using System.Text.Json;
using CrrScheduler.Files;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Operations.Store;

/// <summary>Files and folders under the SHA-256 of their content: a hash can only ever mean the same bytes.</summary>
public sealed class FileStore(CrrDb db, IMemoryCache cache)
{
    private static readonly TimeSpan KeepParsed = TimeSpan.FromMinutes(2);

    public static string HashOf(ReadOnlyMemory<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content.Span));

    public async Task<string> PutAsync(ReadOnlyMemory<byte> content)
    {
        var hash = HashOf(content);
        if (!await db.Set<StoredFile>().AnyAsync(file => file.Hash == hash))
            await db.Database.ExecuteSqlAsync($"INSERT INTO files VALUES ({hash}, {content.ToArray()}) ON CONFLICT DO NOTHING");
        return hash;
    }

    /// <summary>A folder is a file that lists the hashes of its files, so a network that many cases share is kept once.</summary>
    public async Task<string> PutAsync(FileSet folder)
    {
        var listing = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var file in folder.Files)
            listing[Path.GetFileName(file.Name)] = await PutAsync(file.Content);
        return await PutAsync(JsonSerializer.SerializeToUtf8Bytes(listing));
    }

    public async Task<InputFile> FileAsync(string hash, string name) =>
        new(name, await db.Set<StoredFile>().Where(file => file.Hash == hash).Select(file => file.Content).SingleAsync());

    public async Task<FileSet> FolderAsync(string hash)
    {
        var listing = JsonSerializer.Deserialize<Dictionary<string, string>>((await FileAsync(hash, "")).Content.Span)!;
        var files = new List<InputFile>();
        foreach (var (name, fileHash) in listing)
            files.Add(await FileAsync(fileHash, name));
        return new FileSet(files);
    }

    /// <summary>Reads a folder into an immutable value, parsing it once while it is in use.</summary>
    public async Task<T> ReadAsync<T>(string hash, Func<FileSet, T> read) =>
        (await cache.GetOrCreateAsync((hash, typeof(T)), async entry =>
        {
            entry.SlidingExpiration = KeepParsed;
            return read(await FolderAsync(hash));
        }))!;
}

internal sealed record StoredFile(string Hash, byte[] Content);

internal sealed class StoredFileTable : IEntityTypeConfiguration<StoredFile>
{
    public void Configure(EntityTypeBuilder<StoredFile> builder) => builder.ToTable("files").HasKey(file => file.Hash);
}
