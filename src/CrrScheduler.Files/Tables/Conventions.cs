using NodaTime;

namespace CrrScheduler.Files.Tables;

/// <summary>Settles 1.234 and 01/02/2024 by the rest of the file. It looks only once a cell is in doubt.</summary>
internal sealed class Conventions(Header header)
{
    private const Marks Both = Marks.Point | Marks.Comma;

    private readonly Sheet sheet = header.Sheet;
    private readonly Marks?[] decided = new Marks?[header.Titles.Length];
    private Marks[]? shown;
    private (bool MonthFirst, bool DayFirst)? orders;

    /// <summary>The columns whose cells count as evidence. An id such as 1.1 says nothing about numbers.</summary>
    public HashSet<int> Witnesses { get; } = [.. header.Claimed];

    /// <summary>The column's decimal mark: both where its cells disagree, and none where nothing shows it.</summary>
    public Marks DecimalMark(int position) => decided[position] ??= Decide(position);

    /// <summary>Whether a mark in doubt is the decimal mark. Null where the file does not tell.</summary>
    public bool? IsDecimal(Marks mark, int position) =>
        DecimalMark(position) switch
        {
            Both => null,

            // Spreadsheets separate with semicolons where the comma is the decimal mark, and only there.
            Marks.None when sheet.Separator == ';' => mark == Marks.Comma ? true : null,
            Marks.None when mark == Marks.Point => true,
            Marks.None => sheet.Separator == ',' ? false : null,
            var known => known == mark,
        };

    /// <summary>Picks one reading of a date. Null where the file shows both orders, or none and looks European.</summary>
    public LocalDate? Choose(LocalDate? monthFirst, LocalDate? dayFirst) =>
        (orders ??= DateOrders()) switch
        {
            (true, true) => null,
            (false, true) => dayFirst,
            (true, false) => monthFirst,
            _ => sheet.Separator == ';' || Witnesses.Any(position => DecimalMark(position) == Marks.Comma)
                ? null
                : monthFirst,
        };

    private Marks Decide(int position)
    {
        if (sheet.Separator == ',' && !sheet.Text.Contains('"', StringComparison.Ordinal))
            return Marks.Point;
        shown ??= MarksShown();
        return shown[position] != Marks.None
            ? shown[position]
            : Witnesses.Aggregate(Marks.None, (all, other) => all | shown[other]);
    }

    private Marks[] MarksShown()
    {
        var marks = new Marks[header.Titles.Length];
        for (var row = header.Body(); row.Next(); )
        {
            for (var position = 0; position < Math.Min(marks.Length, row.Count); position++)
            {
                if (
                    !row.IsTyped(position)
                    && row[position].ContainsAny('.', ',')
                    && Numeral.TryMarks(row[position], out var mark)
                    && mark < Marks.InDoubt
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
            foreach (var position in Witnesses)
            {
                if (!row[position].ContainsAny('/', '-'))
                    continue;
                var day = DateText.Read(row[position]);
                monthFirst |= day is (not null, null);
                dayFirst |= day is (null, not null);
            }
        }

        return (monthFirst, dayFirst);
    }
}
