using CrrScheduler.Operations.Edges.Scheduling;

namespace CrrScheduler.Pages.Operator.Processes;

/// <summary>A step's box, by its top left corner in pixels.</summary>
internal sealed record StepBox(ScheduledStep Step, int Left, int Top);

/// <summary>Lays a process out from top to bottom, each step just above the first that needs it.</summary>
internal sealed class StepGraph
{
    public const int BoxWidth = 232;
    public const int BoxHeight = 58;
    private const int ColumnWidth = BoxWidth + 14;
    private const int Gap = 20;
    private const int RowHeight = BoxHeight + Gap;
    private const int Corner = 16;

    private readonly Dictionary<ScheduledStep, List<ScheduledStep>> needs = [];
    private readonly Dictionary<ScheduledStep, HashSet<ScheduledStep>> upstream = [];
    private readonly Dictionary<ScheduledStep, int> depths = [];
    private readonly Dictionary<ScheduledStep, StepBox> boxes = [];

    public StepGraph(IReadOnlyList<ScheduledStep> steps)
    {
        var byKey = steps.ToDictionary(step => step.Key);
        foreach (var step in steps)
        {
            needs[step] =
            [
                .. step
                    .Parts.SelectMany(part => part.Needs)
                    .Distinct()
                    .Select(byKey.GetValueOrDefault)
                    .OfType<ScheduledStep>(),
            ];
        }
        // A need that another need already implies would only add a line.
        Arrows =
        [
            .. from step in needs
            from need in step.Value
            where !step.Value.Exists(other => UpstreamOf(other).Contains(need))
            select (need, step.Key),
        ];
        var later = Arrows.ToLookup(arrow => arrow.From, arrow => arrow.To);
        var rows = new Dictionary<ScheduledStep, int>();
        foreach (var step in needs.Keys.OrderByDescending(DepthOf))
            rows[step] = later.Contains(step) ? later[step].Min(next => rows[next]) - 1 : DepthOf(step);
        // From the bottom up, so that a step stands over what needs it, and the longest chain keeps to the left.
        foreach (var row in needs.Keys.GroupBy(step => rows[step]).OrderByDescending(row => row.Key))
        {
            var ordered = row.OrderBy(step =>
                    later[step].Select(next => boxes[next].Left).DefaultIfEmpty(int.MaxValue).Min()
                )
                .ThenByDescending(DepthOf)
                .ThenBy(step => step.Due.Start);
            var free = 0;
            foreach (var step in ordered)
            {
                var left = Math.Max(free, later[step].Select(next => boxes[next].Left).DefaultIfEmpty().Min());
                boxes[step] = new StepBox(step, left, row.Key * RowHeight);
                free = left + ColumnWidth;
            }
        }
    }

    /// <summary>In reading order.</summary>
    public IEnumerable<StepBox> Boxes => boxes.Values.OrderBy(box => (box.Top, box.Left));

    public IReadOnlyList<(ScheduledStep From, ScheduledStep To)> Arrows { get; }

    public int Width => boxes.Values.Max(box => box.Left) + BoxWidth;

    public int Height => boxes.Values.Max(box => box.Top) + BoxHeight;

    /// <summary>An SVG path from the bottom of one box to the top of another.</summary>
    public string PathOf(ScheduledStep from, ScheduledStep to)
    {
        var (start, end) = (boxes[from], boxes[to]);
        var bottom = start.Top + BoxHeight;
        if (end.Top - start.Top > RowHeight)
        {
            // Past other rows it runs down the gap between two columns.
            var gap = end.Left + ((BoxWidth + ColumnWidth) / 2);
            return $"M{start.Left + BoxWidth - Corner} {bottom}L{gap} {bottom + (Gap / 2)}V{end.Top - (Gap / 2)}L{end.Left + BoxWidth - Corner} {end.Top}";
        }
        // Between columns it joins the nearer corners, so that no two arrows share a stretch.
        var lean = Math.Sign(end.Left - start.Left) * ((BoxWidth / 2) - Corner);
        return $"M{start.Left + (BoxWidth / 2) + lean} {bottom}L{end.Left + (BoxWidth / 2) - lean} {end.Top}";
    }

    private int DepthOf(ScheduledStep step) =>
        depths.TryGetValue(step, out var depth)
            ? depth
            : depths[step] = needs[step].Select(need => DepthOf(need) + 1).DefaultIfEmpty().Max();

    private HashSet<ScheduledStep> UpstreamOf(ScheduledStep step) =>
        upstream.TryGetValue(step, out var all)
            ? all
            : upstream[step] = [.. needs[step].SelectMany(need => UpstreamOf(need).Append(need))];
}
