namespace CrrScheduler.Clearing.Solving;

internal enum Accuracy
{
    /// <summary>The solver gave up.</summary>
    None,

    /// <summary>Good enough to show which limits are missing.</summary>
    Rough,
    Exact,
}

/// <summary>Fills one demand under a list of limits that changes from call to call.</summary>
internal interface ISolver
{
    /// <summary>By segment, as of the latest call. The next may overwrite it.</summary>
    double[] Mw { get; }

    /// <summary>Whether each new limit costs it so much that it should hear of as many as can be found.</summary>
    bool IsStruggling { get; }

    /// <summary>Gets nearer to the optimum, and sets each limit's shadow price and slack.</summary>
    /// <param name="changed">How many limits were found missing or were given another room since the latest call.</param>
    Accuracy Improve(IReadOnlyList<EnforcedLimit> limits, int changed);
}
