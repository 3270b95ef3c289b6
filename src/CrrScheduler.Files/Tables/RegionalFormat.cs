using NodaTime;

namespace CrrScheduler.Files.Tables;

/// <summary>Settles 1.234 and 01/02/2024 by the rest of the file. It looks only once a cell is in doubt.</summary>
internal sealed class RegionalFormat(Header header)
{
    private const DecimalMarks Both = DecimalMarks.Point | DecimalMarks.Comma;

    private readonly Sheet sheet = header.Sheet;
    private readonly DecimalMarks?[] decided = new DecimalMarks?[header.Titles.Length];
    private readonly Lazy<bool> hasQuotes = new(() => header.Sheet.Text.Contains('"', StringComparison.Ordinal));
    private DecimalMarks[]? shown;
    private (bool MonthFirst, bool DayFirst)? orders;

    /// <summary>The columns whose cells count as evidence. An id such as 1.1 says nothing about numbers.</summary>
    public HashSet<int> EvidenceColumns { get; } = [.. header.Claimed];

    /// <summary>The column's decimal mark: both where its cells disagree, and none where nothing shows it.</summary>
    public DecimalMarks DecimalMark(int position) => decided[position] ??= Decide(position);

    /// <summary>Whether a mark in doubt is the decimal mark. Null where the file does not tell.</summary>
    public bool? IsDecimal(DecimalMarks mark, int position) =>
        DecimalMark(position) switch
        {
            Both => null,

            // Spreadsheets separate with semicolons where the comma is the decimal mark, and only there.
            DecimalMarks.None when sheet.Separator == ';' => mark == DecimalMarks.Comma ? true : null,
            DecimalMarks.None when mark == DecimalMarks.Point => true,
            DecimalMarks.None => sheet.Separator == ',' ? false : null,
            var known => known == mark,
        };

    /// <summary>Picks one reading of a date. Null where the file shows both orders, or none and looks European.</summary>
    public LocalDate? Choose(LocalDate? monthFirst, LocalDate? dayFirst) =>
        (orders ??= DateOrders()) switch
        {
            (true, true) => null,
            (false, true) => dayFirst,
            (true, false) => monthFirst,
            _ => sheet.Separator == ';' || EvidenceColumns.Any(position => DecimalMark(position) == DecimalMarks.Comma)
                ? null
                : monthFirst,
        };

    private DecimalMarks Decide(int position)
    {
        if (sheet.Separator == ',' && !hasQuotes.Value)
            return DecimalMarks.Point;
        shown ??= MarksShown();
        return shown[position] != DecimalMarks.None
            ? shown[position]
            : EvidenceColumns.Aggregate(DecimalMarks.None, (all, other) => all | shown[other]);
    }

    private DecimalMarks[] MarksShown()
    {
        var marks = new DecimalMarks[header.Titles.Length];
        for (var row = header.Body(); row.Next(); )
        {
            for (var position = 0; position < Math.Min(marks.Length, row.Count); position++)
            {
                if (
                    !row.IsTyped(position)
                    && row[position].ContainsAny('.', ',')
                    && NumberText.TryMarks(row[position], out var mark)
                    && mark < DecimalMarks.InDoubt
                )
                {
                    marks[position] |= mark;
                }
            }
        }

        return marks;
    }

    private (bool, bool) DateOrders()
    {
        var monthFirst = false;
        var dayFirst = false;
        for (var row = header.Body(); row.Next(); )
        {
            foreach (var position in EvidenceColumns)
            {
                if (!row[position].TrimStart('-').ContainsAny('/', '-'))
                    continue;
                var day = DateText.Read(
                    row[position].Contains(':') && TimeText.Read(row[position].ToString()) is { } time
                        ? time.Date
                        : row[position]
                );
                monthFirst |= day is (not null, null);
                dayFirst |= day is (null, not null);
            }
        }

        return (monthFirst, dayFirst);
    }
}
