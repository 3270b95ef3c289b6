using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Clearing.Flows;

/// <summary>One element, in one direction, in one state of the grid.</summary>
internal readonly record struct Limit(int Element, GridState State, Direction Direction)
{
    public double Sign => Direction == Direction.Forward ? 1 : -1;

    /// <summary>The MW on this limit per MW sent from each of the locations to the reference bus.</summary>
    public double[] ShiftFactors(DcGrid grid, int[] locations, double[] scratch)
    {
        Array.Clear(scratch);
        AddAngleWeights(grid, 1, scratch);
        grid.SolveAngles(scratch);
        return grid.Locations.Gather(scratch, locations);
    }

    public void AddAngleWeights(DcGrid grid, double weight, Span<double> byBus)
    {
        grid.AddAngleWeights(Element, weight * Sign, byBus);
        for (var i = 0; i < State.Lost.Length; i++)
            grid.AddAngleWeights(State.Lost[i], weight * Sign * State.OutageFactors[i][Element], byBus);
    }

    public string Describe(DcGrid grid) =>
        $"{grid.ElementName(Element)} {(Direction == Direction.Forward ? "forward" : "in reverse")}"
        + (State.Contingency is null ? "" : $" after {State.Contingency}");
}
