using System.Text.Json;
using CrrScheduler.Calendar;
using CrrScheduler.Files;
using CrrScheduler.Market.Credit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Credit;

/// <summary>One posting of margins. The latest is in force; the others stay.</summary>
/// <param name="Folder">The stored basis.</param>
/// <param name="WithoutHistory">The locations whose paths take the stand-in margin.</param>
internal sealed record MarginPosting(
    string Folder,
    LocalDate FirstDay,
    LocalDate LastDay,
    int Locations,
    string[] WithoutHistory,
    string By,
    Instant At
)
{
    public long Id { get; init; }

    public string Summary =>
        $"Margins rest on congestion prices from {new Term(FirstDay, LastDay)}. "
        + (
            WithoutHistory.Length == 0
                ? $"All {Locations} locations have enough history."
                : $"{WithoutHistory.Length} of {Locations} locations have too little history, "
                    + "and their paths take the stand-in margin: "
                    + string.Join(", ", WithoutHistory.Take(20))
                    + (WithoutHistory.Length > 20 ? " and others." : ".")
        );
}

internal sealed class MarginTable : IEntityTypeConfiguration<MarginPosting>
{
    public void Configure(EntityTypeBuilder<MarginPosting> builder) => builder.ToTable("margin_postings");
}

/// <summary>A basis as the store keeps it. It is binary because a large grid has millions of sums.</summary>
internal static class StoredBasis
{
    private const string SumsFile = "margins.bin";
    private const string HoursFile = "hours.json";

    public static FileSet Write(MarginBasis basis)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(basis.Percentile);
        writer.Write(basis.FewestDays);
        foreach (var (location, all) in basis.Sums.OrderBy(each => each.Key, StringComparer.Ordinal))
        {
            writer.Write(location);
            foreach (var sums in all)
            {
                writer.Write(sums.Length);
                Array.ForEach(sums, writer.Write);
            }
        }

        return new FileSet([
            new InputFile(SumsFile, bytes.ToArray()),
            new InputFile(HoursFile, JsonSerializer.SerializeToUtf8Bytes(basis.Hours, StoredJson.Options)),
        ]);
    }

    public static MarginBasis Read(FileSet folder)
    {
        using var bytes = new MemoryStream(folder.Find(SumsFile)!.Content.ToArray());
        using var reader = new BinaryReader(bytes);
        var locations = new Dictionary<string, int[][]>();
        var basis = new MarginBasis(reader.ReadDecimal(), reader.ReadInt32(), locations);

        // An earlier release stored no list, and had only the usual times of use.
        if (folder.Find(HoursFile) is { } listed)
            basis = basis with
            {
                Hours = JsonSerializer.Deserialize<TouHours[]>(listed.Content.Span, StoredJson.Options)!,
            };
        while (bytes.Position < bytes.Length)
            locations.Add(reader.ReadString(), [.. basis.Hours.Select(_ => Sums())]);
        return basis;

        int[] Sums()
        {
            var sums = new int[reader.ReadInt32()];
            for (var day = 0; day < sums.Length; day++)
                sums[day] = reader.ReadInt32();
            return sums;
        }
    }
}
