namespace CrrScheduler.Calendar.Processes;

/// <summary>One process's steps, each after those that it needs, and the cycles that make such an order impossible.</summary>
internal sealed class StepOrder
{
    private readonly Dictionary<string, StepRule> byName;
    private readonly List<string> path = [];
    private readonly List<StepRule> sorted = [];
    private readonly List<IReadOnlyList<string>> cycles = [];

    public StepOrder(IReadOnlyList<StepRule> steps)
    {
        byName = steps.ToDictionary(step => step.Name);
        foreach (var step in steps)
            Visit(step.Name);
    }

    public IReadOnlyList<StepRule> Sorted => sorted;

    /// <summary>In each, a step needs the next, and the last is the first again.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Cycles => cycles;

    public StepRule? Find(string name) => byName.GetValueOrDefault(name);

    /// <summary>What a step needs, directly or through other steps of its process, without the days between them.</summary>
    public HashSet<NeedRule> AllNeedsOf(string name)
    {
        HashSet<NeedRule> found = [];
        var next = new Queue<string>([name]);
        while (next.TryDequeue(out var step))
        {
            foreach (var need in Find(step)?.Needs ?? [])
            {
                if (found.Add(need with { DaysBefore = 0 }) && need.Of is null)
                    next.Enqueue(need.Step);
            }
        }

        return found;
    }

    private void Visit(string name)
    {
        if (path.IndexOf(name) is >= 0 and var start)
        {
            cycles.Add([.. path[start..], name]);
        }
        else if (Find(name) is { } step && !sorted.Exists(done => done.Name == name))
        {
            path.Add(name);
            foreach (var need in step.Needs.Where(need => need.Of is null))
                Visit(need.Step);
            path.RemoveAt(path.Count - 1);
            sorted.Add(step);
        }
    }
}
