namespace CrrScheduler.Tests.Ledger.Model;

/// <summary>What a run did, by kind, so that a run of refusals and no-ops cannot pass for a test.</summary>
internal sealed class Tally
{
    private readonly SortedDictionary<string, Counts> _operations = new(StringComparer.Ordinal);
    private readonly SortedDictionary<string, int> _events = new(StringComparer.Ordinal);

    public int Operations => _operations.Values.Sum(each => each.Tried);

    public int Refusals => _operations.Values.Sum(each => each.Refused);

    public int LedgerChanges => _operations.Values.Sum(each => each.Publications);

    public void Add(string kind, bool refused, int publications)
    {
        var before = _operations.GetValueOrDefault(kind);
        _operations[kind] = new(
            before.Tried + 1,
            before.Refused + (refused ? 1 : 0),
            before.Publications + publications
        );
    }

    public void Count(string what) => _events[what] = _events.GetValueOrDefault(what) + 1;

    public override string ToString() =>
        string.Join(
            '\n',
            [
                Line("operation", "tried", "refused", "ledger changes"),
                .. _operations.Select(each =>
                    Line(each.Key, each.Value.Tried, each.Value.Refused, each.Value.Publications)
                ),
                Line("all", Operations, Refusals, LedgerChanges),
                "",
                .. _events.Select(each => $"{each.Key, -36}{each.Value, 8}"),
            ]
        );

    private static string Line(string kind, object tried, object refused, object changes) =>
        $"{kind, -36}{tried, 8}{refused, 9}{changes, 16}";

    private readonly record struct Counts(int Tried, int Refused, int Publications);
}
