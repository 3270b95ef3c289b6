using CrrScheduler.Operations.Edges.Reports;

namespace CrrScheduler.Pages.Operator;

/// <summary>Places a <see cref="ZoneMap"/>: the LAPs on a ring with neighbours side by side, and each intertie outside its LAP.</summary>
internal sealed class ZoneChart
{
    public const int Width = 920;
    public const int ZoneWidth = 128;
    public const int ZoneHeight = 44;

    /// <summary>Beyond this many, only the interties and corridors that bind are named.</summary>
    private const int MostNamed = 14;

    private readonly Dictionary<string, (double X, double Y)> places = [];

    public ZoneChart(ZoneMap map)
    {
        Map = map;
        var neighbours = map
            .Corridors.OrderByDescending(each => each.Branches)
            .SelectMany(each => new[] { (At: each.From, Next: each.To), (At: each.To, Next: each.From) })
            .ToLookup(end => end.At, end => end.Next);
        var laps = map.Zones.Where(zone => !zone.IsIntertie).Select(zone => zone.Name).ToHashSet();
        var ring = new List<string>();
        foreach (var lap in laps.OrderBy(lap => neighbours[lap].Count(laps.Contains)))
            Visit(lap);
        var ties = map.Zones.Where(zone => zone.IsIntertie).Select(zone => zone.Name).ToList();
        Height = Math.Clamp(ring.Count * 36, ties.Count > 0 ? 400 : 260, 900);
        var inset = ties.Count > 0 ? (X: 210.0, Y: 100.0) : (X: 110.0, Y: 40.0);
        foreach (var (i, lap) in ring.Index())
            places[lap] = ring.Count == 1 ? (Width / 2.0, Height / 2.0) : On(i / (double)ring.Count, inset);
        // Each LAP's interties share that LAP's part of the outer ring.
        foreach (
            var landing in ties.GroupBy(tie =>
                Math.Max(0, ring.IndexOf(neighbours[tie].FirstOrDefault(laps.Contains) ?? ""))
            )
        )
        {
            foreach (var (i, tie) in landing.Index())
                places[tie] = On(
                    (landing.Key + (0.8 * (((i + 0.5) / landing.Count()) - 0.5))) / Math.Max(ring.Count, 1),
                    (60, 26)
                );
        }

        void Visit(string lap)
        {
            if (!laps.Contains(lap) || ring.Contains(lap))
                return;
            ring.Add(lap);
            foreach (var next in neighbours[lap])
                Visit(next);
        }
    }

    public ZoneMap Map { get; }

    public int Height { get; }

    public bool IsCrowded => Map.Corridors.Count > MostNamed;

    public (double X, double Y) this[string zone] => places[zone];

    /// <summary>"PATH_15", "PATH_15 +2", or nothing.</summary>
    public string LabelOf(Corridor corridor) =>
        (corridor.Binding.Count > 0 || IsCrowded ? corridor.Binding : corridor.Interfaces) switch
        {
            [] => "",
            [var only] => only,
            var several => $"{several[0]} +{several.Count - 1}",
        };

    public static string Fit(string name) =>
        name.Length <= 18 ? name : $"{string.Concat(name.EnumerateRunes().Take(17))}…";

    /// <param name="turn">Clockwise from the left, from 0 to 1.</param>
    private (double X, double Y) On(double turn, (double X, double Y) inset) =>
        (
            Math.Round((Width / 2.0) - (((Width / 2.0) - inset.X) * Math.Cos(Math.Tau * turn))),
            Math.Round((Height / 2.0) - (((Height / 2.0) - inset.Y) * Math.Sin(Math.Tau * turn)))
        );
}
