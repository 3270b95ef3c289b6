using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Settlement;

/// <summary>For each LSE outside the area, the dollars of wheeling that the unawarded part of its prepayment covered.</summary>
public static class WheelingFile
{
    private static readonly Column Covered = new("covered", "amount");

    public static Table Template { get; } =
        new(
            ["participant", "covered"],
            [
                ["LSE_ID", 1250.5m],
            ]
        );

    public static IReadOnlyDictionary<string, decimal> Read(InputFile file, Names participants)
    {
        var table = new TableReader(file, Columns.Participant, Covered);
        var once = new Unique<string>(table);
        var covered = new Dictionary<string, decimal>();
        foreach (var row in table.Rows())
        {
            var participant = row.Name(Columns.Participant, participants);
            var amount = row.Money(Covered);
            if (amount < 0)
                row.Expected(Covered, "$0 or more", 0);
            if (once.Add(row, Columns.Participant, participant))
                covered[participant] = amount;
        }

        table.ThrowIfFaulty();
        return covered;
    }
}
