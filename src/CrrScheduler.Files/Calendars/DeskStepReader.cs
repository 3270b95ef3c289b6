using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Calendars;

/// <summary>Reads what a step of the desk's own does, and the roles that its tasks are for.</summary>
internal sealed class DeskStepReader
{
    /// <summary>A name is part of addresses and commands, and of other steps' phrases.</summary>
    public const string NamePattern = "[a-z][a-z0-9-]{0,59}";

    public const int LongestTitle = 100;
    public const int LongestText = 4000;

    private readonly Dictionary<string, IReadOnlyList<string>> roles = [];

    public DeskStepReader(YamlValue root)
    {
        foreach (var role in root.Optional("roles")?.Entries() ?? [])
        {
            var name = role.Key.ToLowerInvariant();
            if (name is DeskStep.OperatorRole or DeskStep.AdminRole)
                role.Fault($"{name} is a role already, which users get with their login");
            else if (role.Items() is [])
                role.Fault($"{role.Key} has no users, so nobody could tick its tasks off");
            roles[name] = role.ReadEach(user => user);
        }
    }

    public IReadOnlyDictionary<string, IReadOnlyList<string>> Roles => roles;

    /// <summary>The key that makes a step one of this kind.</summary>
    public static string KeyOf(DeskStepKind kind) =>
        kind switch
        {
            DeskStepKind.Task => "task",
            DeskStepKind.Notice => "notice",
            _ => "wait-for",
        };

    /// <summary>The keys that such a step has besides those of any step.</summary>
    public static string[] KeysOf(DeskStepKind kind) =>
        kind == DeskStepKind.Task ? [KeyOf(kind), "role", "title", "public"] : [KeyOf(kind), "title", "public"];

    /// <returns>Null where the entry does not say that it is a task, a notice or a wait.</returns>
    public StepDefinition? Read(string name, YamlValue entry)
    {
        if (
            Enum.GetValues<DeskStepKind>().Where(kind => entry.Optional(KeyOf(kind)) is not null).ToList()
            is not [var kind, ..]
        )
            return null;
        if (!Phrases.Is(name, NamePattern, out _))
            entry.Fault(
                $"'{entry.Key}' cannot name a step; use up to 60 letters, digits and hyphens, as in legal-sign-off"
            );
        else if (Enum.GetValues<ProcessKind>().Any(process => Steps.Find(process, name) is not null))
            entry.Fault($"{name} is one of the market's own steps; give yours another name");

        var what = entry.Optional(KeyOf(kind))!;
        var step = new DeskStep(kind, entry.Optional("title")?.Read(Title) ?? TitleFrom(name))
        {
            Text = kind == DeskStepKind.Wait ? "" : what.Read(Text) ?? "",
            Role = kind == DeskStepKind.Task ? entry.Optional("role")?.Read(Role) ?? DeskStep.OperatorRole : null,
            Input = kind == DeskStepKind.Wait ? what.Read(Input) : null,
            IsPublic = entry.Optional("public")?.Read(Phrases.YesOrNo) ?? kind == DeskStepKind.Notice,
        };
        return new StepDefinition(name, StepKind.Work, step.Title) { Desk = step };
    }

    private static string TitleFrom(string name) =>
        name.Length == 0 ? name : $"{char.ToUpperInvariant(name[0])}{name[1..].Replace('-', ' ')}";

    private static string Title(string text) =>
        text.Length <= LongestTitle && !text.Any(char.IsControl)
            ? text
            : throw new FormatException($"expected one line of up to {LongestTitle} characters");

    private static string Text(string text) =>
        text.Length <= LongestText && !text.Any(letter => char.IsControl(letter) && letter != '\n')
            ? text
            : throw new FormatException($"expected plain text of up to {LongestText} characters");

    private static AwaitedInput Input(string text)
    {
        var inputs = Enum.GetValues<AwaitedInput>().ToDictionary(input => Table.Text(input));
        return inputs.TryGetValue(text.ToLowerInvariant().Replace(' ', '-'), out var named)
            ? named
            : throw new FormatException(
                $"expected one of: {string.Join(", ", inputs.Keys)}; for anything else, use a task"
            );
    }

    private string Role(string text)
    {
        string[] known = [DeskStep.OperatorRole, DeskStep.AdminRole, .. roles.Keys];
        return Array.Find(known, role => role.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException(
                $"expected one of: {string.Join(", ", known)}; or list its users under 'roles'"
            );
    }
}
