namespace CrrScheduler.Web;

/// <summary>
/// The model of the <c>_BarChart</c> partial: rows of horizontal bars from zero, each with its figure beside it.
/// </summary>
/// <param name="Series">
/// One bar a row for each, up to four. The last is drawn strongest, so put what it is compared with first.
/// </param>
/// <param name="Format">How a value reads, such as <c>value => Show.Money(value, 0)</c>.</param>
internal sealed record BarChart(
    string Title,
    IReadOnlyList<string> Series,
    IReadOnlyList<BarRow> Rows,
    Func<decimal, string> Format
)
{
    private readonly decimal _least = Rows.SelectMany(row => row.Values).Append(0).Min()!.Value;
    private readonly decimal _most = Rows.SelectMany(row => row.Values).Append(0).Max()!.Value;

    /// <summary>A line under the title, such as the unit or what was left out.</summary>
    public string? Note { get; init; }

    /// <summary>Where a bar lies on the scale, as a style.</summary>
    public string Place(decimal value) =>
        $"margin-left:{Share(Math.Min(value, 0) - _least):0.##}%;width:{Share(Math.Abs(value)):0.##}%";

    private decimal Share(decimal length) => _most == _least ? 0 : 100 * length / (_most - _least);
}

/// <param name="Values">One for each series; null where it has none.</param>
internal sealed record BarRow(string Label, params IReadOnlyList<decimal?> Values);
