using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Tables;

/// <summary>The words for an enum's values, in any case and spacing.</summary>
internal static class Keywords<T>
    where T : struct, Enum
{
    private static readonly Dictionary<string, T> Values = Enum.GetValues<T>()
        .SelectMany(
            value => OtherWords(value).Append(Table.Text(value)).Append(Column.Key(value.ToString())),
            (value, word) => (word, value)
        )
        .DistinctBy(pair => pair.word)
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    private static readonly Dictionary<string, T>.AlternateLookup<ReadOnlySpan<char>> BySpan =
        Values.GetAlternateLookup<ReadOnlySpan<char>>();

    public static string Expected { get; } = List([.. Enum.GetValues<T>().Select(value => Table.Text(value))]);

    public static bool TryRead(ReadOnlySpan<char> cell, out T value) =>
        BySpan.TryGetValue(cell, out value) || Values.TryGetValue(Column.Key(cell.ToString()), out value);

    private static string List(string[] words) =>
        words.Length == 1 ? words[0] : $"{string.Join(", ", words[..^1])} or {words[^1]}";

    private static string[] OtherWords(Enum value) =>
        value switch
        {
            TimeOfUse.On => ["onpeak", "peak", "peakwd"],
            TimeOfUse.Off => ["offpeak"],
            TimeOfUse.Weekend => ["weekendpeak", "peakwe"],
            TimeOfUse.Midday => ["middaypeak"],
            Side.Buy => ["purchase"],
            Side.Sell => ["sale"],
            Hedge.Obligation => ["obl"],
            Hedge.Option => ["opt"],
            LocationType.Generator => ["gen"],
            LocationType.Hub => ["tradinghub"],
            _ => [],
        };
}
