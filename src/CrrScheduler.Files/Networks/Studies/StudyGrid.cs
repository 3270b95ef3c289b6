using System.Globalization;
using CrrScheduler.Files.Networks.Contents;

namespace CrrScheduler.Files.Networks.Studies;

/// <summary>Finds the buses, branches and subsystems that a statement names.</summary>
internal sealed class StudyGrid(NetworkData data)
{
    private static readonly string[] CircuitWords = ["CIRCUIT", "CKT", "CIRCUITS", "CIRCUT"];

    private readonly EquipmentIndex index = new(data.Equipment);
    private readonly HashSet<int> numbers = [.. data.Groups.Select(bus => bus.Bus)];
    private readonly Dictionary<string, HashSet<int>> subsystems = new(StringComparer.OrdinalIgnoreCase);
    private ILookup<string, int>? byName;
    private ILookup<int, Equipment>? byBus;

    /// <summary>Lines and transformers, without the groups that multi-section lines make of them.</summary>
    public IReadOnlyList<Equipment> Equipment { get; } = [.. data.Equipment.Where(each => !each.IsMultiSection)];

    public IEnumerable<Equipment> At(int bus) =>
        (
            byBus ??= Equipment
                .SelectMany(each => each.Buses, (each, end) => (each, end))
                .ToLookup(pair => pair.end, pair => pair.each)
        )[bus];

    /// <summary>A bus by its number, or by its name and voltage as in <c>'MIDWAY 500.00'</c>.</summary>
    public int Bus(Statement statement)
    {
        statement.Take("BUS");
        var text = statement.Text("a bus");
        if (int.TryParse(text, CultureInfo.InvariantCulture, out var number))
            return numbers.Contains(number)
                ? number
                : throw statement.Refusal($"unknown bus {number}: the network has none with that number");
        byName ??= data.Groups.ToLookup(
            bus => NameKey($"{data.Network.BusNames.GetValueOrDefault(bus.Bus)}{bus.BaseKv}"),
            bus => bus.Bus
        );
        return byName[NameKey(text)].ToList() is [var only]
            ? only
            : throw statement.Refusal($"no single bus has the name and voltage {Names.Quote(text)}; give its number");
    }

    /// <summary><c>FROM BUS 1 TO BUS 2 CKT 1</c> or <c>1 2 1</c>, perhaps with a third bus. The circuit is 1 unless given.</summary>
    /// <param name="first">The bus that was named first.</param>
    public Equipment Branch(Statement statement, out int first)
    {
        statement.Take("FROM", "AT");
        List<int> buses = [first = Bus(statement)];
        statement.Take("TO");
        buses.Add(Bus(statement));
        if (statement.Take("TO") || (statement.IsNumberNext && statement.WordsLeft == 2))
            buses.Add(Bus(statement));
        var circuit = statement.Take(CircuitWords) || statement.WordsLeft == 1 ? statement.Text("a circuit") : "1";
        statement.Finish();

        if (index.Find([.. buses], circuit) is { } found)
            return found;
        var others = index.Between([.. buses]).Select(each => each.Name).ToList();
        throw statement.Refusal(
            $"unknown branch {string.Join('_', buses)}_{circuit}; "
                + (others.Count > 0 ? $"these buses are joined by {Names.Some(others)}" : "no branch joins these buses")
        );
    }

    /// <summary>What follows BRANCHES or TIES: such as <c>IN SUBSYSTEM 'WEST'</c> or <c>FROM AREA 1 TO AREA 2</c>.</summary>
    /// <returns>Which equipment it means, and the buses that it names first.</returns>
    public (Func<Equipment, bool> Includes, HashSet<int> Buses) Selection(Statement statement, bool isTies)
    {
        statement.Take("IN", "FROM");
        var inside = Scope(statement);
        var beyond = isTies && statement.Take("TO") ? Scope(statement) : null;
        var byLowSide = statement.Take("3WLOWVOLTAGE");
        statement.Finish();
        var kv = byLowSide ? data.Groups.ToDictionary(bus => bus.Bus, bus => bus.BaseKv) : [];
        return (isTies ? IsTie : IsInside, inside);

        bool IsTie(Equipment each) =>
            each.Buses.Any(inside.Contains)
            && each.Buses.Any(bus => !inside.Contains(bus) && beyond?.Contains(bus) != false);

        bool IsInside(Equipment each) =>
            byLowSide && each.Buses.Length == 3
                ? inside.Contains(each.Buses.MinBy(bus => kv[bus]))
                : each.Buses.All(inside.Contains);
    }

    /// <summary>Reads a <c>.sub</c> file. Within a group, selectors of one kind add up and different kinds must all hold.</summary>
    public void AddSubsystems(InputFile file)
    {
        var reader = new StatementReader(file);
        reader.ReadAll(statement =>
        {
            if (statement.Take("BUSNAMES", "BUSNUMBERS"))
                return;
            if (!statement.Take("SUBSYSTEM", "SYSTEM"))
                throw statement.Expected("SUBSYSTEM");
            var name = statement.Text("the subsystem's name");
            if (!subsystems.TryAdd(name, Group(reader, statement, mayJoin: true)))
                throw statement.Refusal($"the subsystem {Names.Quote(name)} is described twice");
        });
    }

    private static string NameKey(string text)
    {
        var key = string.Concat(text.Where(letter => letter != ' ')).ToUpperInvariant();
        return
            key.Contains('.', StringComparison.Ordinal)
            && char.IsAsciiDigit(key.TrimEnd('.').LastOrDefault())
            && key[key.LastIndexOf('.')..].All(letter => letter is '.' or (>= '0' and <= '9'))
            ? key.TrimEnd('0').TrimEnd('.')
            : key;
    }

    private HashSet<int> Group(StatementReader reader, Statement opening, bool mayJoin)
    {
        var byKind = new Dictionary<string, HashSet<int>>();
        var joined = new HashSet<int>();
        if (!AddSelectors(opening))
            reader.ReadBlock(opening, statement => AddSelectors(statement));
        if (byKind.Count > 0)
            joined.UnionWith(byKind.Values.Aggregate((all, kind) => [.. all.Intersect(kind)]));
        return joined;

        // True if the line also ends the group.
        bool AddSelectors(Statement statement)
        {
            while (!statement.IsDone)
            {
                if (statement.Take("END"))
                    return true;
                if (mayJoin && statement.Take("JOIN"))
                {
                    if (statement.WordsLeft == 1 || (!statement.IsDone && !IsSelector(statement)))
                        statement.Text("the group's name");
                    joined.UnionWith(Group(reader, statement, mayJoin: false));
                    continue;
                }

                var (kind, buses) = Selector(statement);
                if (!byKind.TryAdd(kind, buses))
                    byKind[kind].UnionWith(buses);
            }

            return false;
        }
    }

    private static bool IsSelector(Statement statement) =>
        statement.Is("AREA", "AREAS", "ZONE", "ZONES", "OWNER", "OWNERS", "BUS", "BUSES", "KV", "KVRANGE");

    private HashSet<int> Scope(Statement statement)
    {
        if (!statement.Take("SUBSYSTEM", "SYSTEM"))
            return Selector(statement).Buses;
        var name = statement.Text("a subsystem's name");
        return subsystems.GetValueOrDefault(name)
            ?? throw statement.Refusal(
                $"{new Names("subsystem", subsystems.Keys).Unknown(name)} (a .sub file beside this one must describe it)"
            );
    }

    private (string Kind, HashSet<int> Buses) Selector(Statement statement)
    {
        if (!IsSelector(statement))
            throw statement.Expected("AREA, ZONE, OWNER, BUS or KV");
        if (statement.Is("BUS"))
            return ("BUS", [Bus(statement)]);
        var isRange = statement.Is("AREAS", "ZONES", "OWNERS", "BUSES", "KVRANGE");
        var kind = statement.Text("").ToUpperInvariant() switch
        {
            "BUSES" => "BUS",
            "KVRANGE" => "KV",
            var word => word.TrimEnd('S'),
        };
        var least = statement.Number("a number");
        var most = isRange ? statement.Number("the end of the range") : least;
        return (
            kind,
            [.. data.Groups.Where(bus => ValueOf(bus) >= least && ValueOf(bus) <= most).Select(bus => bus.Bus)]
        );

        double ValueOf(BusGroups bus) =>
            kind switch
            {
                "AREA" => bus.Area,
                "ZONE" => bus.Zone,
                "OWNER" => bus.Owner,
                "BUS" => bus.Bus,
                _ => bus.BaseKv,
            };
    }
}
