using System.Text.RegularExpressions;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>The sections after the transformers. Each is known by the comments around it, or else by its place.</summary>
internal static class RawLaterSections
{
    private static readonly Section Area = new("AREA");
    private static readonly Section TwoTerminalDc = new("TWO.TERMINAL", "Two-terminal DC lines");
    private static readonly Section VscDc = new("VSC|VOLTAGE SOURCE", "Voltage source converter DC lines");
    private static readonly Section Corrections = new("(TRANSFORMER )?IMPEDANCE");
    private static readonly Section MultiSection = new("MULTI.SECTION");
    private static readonly Section SwitchedShunts = new("SWITCHED SHUNT");
    private static readonly Section Substations = new("SUBSTATION");

    private static readonly Section[] Middle =
    [
        Corrections,
        new("MULTI.TERMINAL", "Multi-terminal DC lines"),
        MultiSection,
        new("ZONE"),
        new("INTER.AREA"),
        new("OWNER"),
        new("FACTS", "FACTS devices"),
    ];

    private static readonly Section[] UpToVersion30 = [Area, TwoTerminalDc, VscDc, SwitchedShunts, .. Middle];

    private static readonly Section[] FromVersion31 =
    [
        Area,
        TwoTerminalDc,
        VscDc,
        .. Middle,
        SwitchedShunts,
        new("GNE", "GNE devices"),
        new("INDUCTION"),
        Substations,
    ];

    public static void Read(RawText text, RawCase raw)
    {
        var order = raw.HasShuntsInBuses ? UpToVersion30 : FromVersion31;
        for (var place = 0; !text.IsFinished; place++)
        {
            var begun = Named("BEGIN", text.Boundary);
            var records = text.LaterSection(out var isEnded);
            var section = Named("END OF", text.Boundary) ?? begun ?? order.ElementAtOrDefault(place);
            place = Array.IndexOf(order, section) is >= 0 and var found ? found : place;
            if (section == Substations)
            {
                ReadSubstations(text, raw, records);
                return;
            }

            if (records.Count == 0)
                continue;
            if (!isEnded)
                raw.Remarks.Add(
                    $"The network file stops in the middle of a section, in {records[^1].Where}; it may be cut short."
                );
            if (section is null)
                raw.Remarks.Add(
                    $"The network file has data of an unknown kind from {records[0].Where}, which was not read."
                );
            else if (section.Devices is { } devices)
                raw.LeaveOut(devices);
            else if (section == Corrections)
                raw.ImpedanceCorrections.AddRange(records);
            else if (section == MultiSection)
                raw.MultiSectionLines.AddRange(records);
        }
    }

    /// <summary>Each substation is its own record and its nodes, then its switches, then its terminals.</summary>
    private static void ReadSubstations(RawText text, RawCase raw, List<RawRecord> first)
    {
        for (var nodes = first; nodes.Count > 0; nodes = text.LaterSection(out _))
        {
            var switches = text.LaterSection(out _);
            var terminals = text.LaterSection(out var isEnded);
            if (!isEnded)
                nodes[0].Refuse("the file ends before the end of this substation");
            raw.Substations.Add(new RawSubstation(nodes[1..], switches, terminals));
        }
    }

    private static Section? Named(string lead, string comment) =>
        comment.IndexOf(lead, StringComparison.OrdinalIgnoreCase) is >= 0 and var at
            ? FromVersion31.FirstOrDefault(section =>
                section.Title.IsMatch(comment.AsSpan(at + lead.Length).TrimStart())
            )
            : null;

    /// <param name="devices">What the section holds, if that would move real power.</param>
    private sealed class Section(string title, string? devices = null)
    {
        public Regex Title { get; } = new($"^({title})", RegexOptions.IgnoreCase);

        public string? Devices => devices;
    }
}
