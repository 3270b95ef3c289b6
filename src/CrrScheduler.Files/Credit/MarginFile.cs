using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Credit;

/// <summary>Margins for a list of paths, in dollars a MW for the term. Names match in any case.</summary>
public sealed class MarginFile
{
    private static readonly Column Margin = new("margin", "credit margin", "margin per mw") { IsForWholeTerm = true };

    private readonly Dictionary<(string, string), decimal> margins = [];

    public MarginFile(InputFile file)
    {
        var table = new TableReader(file, Columns.Source, Columns.Sink, Margin);
        foreach (var row in table.Rows())
        {
            var source = row.Text(Columns.Source);
            var sink = row.Text(Columns.Sink);
            var margin = row.Money(Margin);
            if (margin < 0)
                row.Expected(Margin, "a margin of 0 or more", 0);
            if (row.IsSound && !margins.TryAdd(Key(source, sink), margin) && Of(source, sink) != margin)
                row.Refuse(
                    Margin,
                    $"the path from {source} to {sink} is listed before with a margin of {Of(source, sink)}"
                );
        }

        table.ThrowIfFaulty();
    }

    /// <summary>Null for a path that is not listed. Its reverse has another margin, and does not stand in.</summary>
    public decimal? Of(string source, string sink) =>
        margins.TryGetValue(Key(source, sink), out var margin) ? margin : null;

    private static (string, string) Key(string source, string sink) =>
        (source.ToUpperInvariant(), sink.ToUpperInvariant());
}
