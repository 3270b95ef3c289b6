using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>Each line's limits, and what the fixed CRRs leave of them in the tightest year.</summary>
internal sealed class Headroom
{
    private const double None = double.PositiveInfinity;

    private readonly (string Name, double Forward, double Reverse, double Emergency)[] lines;
    private readonly CheckFlows everyYear;
    private readonly CheckFlows[] years;

    public Headroom(MarketCase market, CheckGrid grid, Dictionary<string, CheckLocation> locations)
    {
        var model = market.Model;
        var watched = model
            .Network.Buses.Where(bus => bus.BaseKv >= model.MonitorMinKv)
            .Select(bus => bus.Number)
            .ToHashSet();
        lines = [.. grid.Branches.Select(OfBranch), .. model.Interfaces.Select(OfInterface)];

        var held = market.Fixed.Where(crr => !locations[crr.Source].IsDead && !locations[crr.Sink].IsDead).ToList();
        everyYear = HeldIn(null);
        years =
        [
            .. market.Years.Concat(held.Select(crr => crr.Year).OfType<int>()).Distinct().Select(year => HeldIn(year)),
        ];

        CheckFlows HeldIn(int? year) =>
            new(
                grid,
                held.Where(crr => crr.Year == year)
                    .Select(crr => new CheckCrr(
                        locations[crr.Source],
                        locations[crr.Sink],
                        crr.Mw.ToDouble(),
                        crr.Hedge == Hedge.Option
                    ))
            );

        (string, double, double, double) OfBranch(Branch branch)
        {
            if (!(branch.NormalMw > 0 && watched.Contains(branch.From) && watched.Contains(branch.To)))
                return (branch.Name, None, None, None);
            var offered = model.CapacityFactor * model.BranchFactor;
            var normal = branch.NormalMw * offered;
            return (branch.Name, normal, normal, branch.EmergencyMw > 0 ? branch.EmergencyMw * offered : normal);
        }

        (string, double, double, double) OfInterface(Interface face)
        {
            var offered = model.CapacityFactor * model.InterfaceFactor * face.Factor;
            return (
                face.Name,
                (face.ForwardMw * offered ?? None) - face.SetAside.ToDouble(),
                face.ReverseMw * offered ?? None,
                None
            );
        }
    }

    public IEnumerable<string> LineNames => lines.Select(line => line.Name);

    public string Describe(CheckLimit at) =>
        $"{lines[at.Line].Name} {(at.Sign > 0 ? "forward" : "reverse")}"
        + (at.Contingency is { } name ? $" after {name}" : "");

    public double EmergencyLimit(int line) => lines[line].Emergency;

    /// <summary>Infinite where there is no limit.</summary>
    public double Of(CheckLimit at)
    {
        var (_, forward, reverse, emergency) = lines[at.Line];
        var limit =
            at.Contingency is not null ? emergency
            : at.Sign > 0 ? forward
            : reverse;
        return Math.Max(limit - Held(at), 0);
    }

    public double Held(CheckLimit at)
    {
        var always = everyYear.On(at);
        var most = years.Length > 0 ? double.NegativeInfinity : always;
        foreach (var year in years)
            most = Math.Max(most, always + year.On(at));
        return most;
    }

    public double GrossHeld(int line) => everyYear.Gross(line) + years.Sum(year => year.Gross(line));
}
