using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <summary>Compares two versions of an input item by item, so that neither a file's order nor its layout counts.</summary>
internal static class InputComparison
{
    /// <param name="before">Null only for a first model.</param>
    public static IEnumerable<InputDifference> Of(InputKind kind, FileSet? before, FileSet after) =>
        before is null
            ? [new("model", "base", InputDifference.Added, "", $"{ModelSummary.Of(ModelFiles.Read(after))}")]
            : kind switch
            {
                InputKind.NetworkModel => ModelDifference
                    .Between(ModelFiles.Read(before), ModelFiles.Read(after))
                    .Select(each => new InputDifference(each.Kind, each.Name, each.Change, each.Before, each.After)
                    {
                        Note = each.Stations,
                    }),
                InputKind.Rules => OfSettings("rule", InputFormats.RulesIn(before), InputFormats.RulesIn(after)),
                InputKind.Settings => OfSettings(
                    "setting",
                    InputFormats.SettingsIn(before),
                    InputFormats.SettingsIn(after)
                ),
                InputKind.Outages => OfItems("outage", Outages(before), Outages(after)),
                InputKind.Participants => OfItems("participant", Participants(before), Participants(after)),
                InputKind.Holdings => OfItems("CRR", Holdings(before), Holdings(after)),
                _ => OfLines(before.Files.Single(), after.Files.Single()),
            };

    private static IEnumerable<InputDifference> OfSettings<T>(string kind, T before, T after) =>
        from was in SettingTree.ValuesOf(before)
        join now in SettingTree.ValuesOf(after) on was.Path equals now.Path
        where was.Text != now.Text
        select new InputDifference(kind, now.Path, InputDifference.Changed, was.Text, now.Text)
        {
            Note = SettingHelp.Of(now.Path).Unit,
        };

    private static IEnumerable<InputDifference> OfLines(InputFile before, InputFile after)
    {
        var was = Lines(before);
        var now = Lines(after);
        return
        [
            .. Only(was, now)
                .Select(line => new InputDifference("line", $"{line.Number}", InputDifference.Removed, line.Text, "")),
            .. Only(now, was)
                .Select(line => new InputDifference("line", $"{line.Number}", InputDifference.Added, "", line.Text)),
        ];

        static string[] Lines(InputFile file) => [.. file.Text().Split('\n').Select(line => line.Trim())];

        static IEnumerable<(int Number, string Text)> Only(string[] these, string[] others)
        {
            var unmatched = others.ToList();
            return these
                .Select((text, i) => (Number: i + 1, Text: text))
                .Where(line => line.Text.Length > 0 && !unmatched.Remove(line.Text));
        }
    }

    private static IEnumerable<InputDifference> OfItems(
        string kind,
        Dictionary<string, Field[]> before,
        Dictionary<string, Field[]> after
    )
    {
        foreach (var name in before.Keys.Union(after.Keys).Order(StringComparer.Ordinal))
        {
            if (!before.TryGetValue(name, out var was))
                yield return new(kind, name, InputDifference.Added, "", Whole(after[name]));
            else if (!after.TryGetValue(name, out var now))
                yield return new(kind, name, InputDifference.Removed, Whole(was), "");
            else
                foreach (var (old, field) in was.Zip(now).Where(pair => pair.First.Text != pair.Second.Text))
                    yield return new(kind, name, field.Name, old.Text, field.Text);
        }

        static string Whole(Field[] fields) =>
            string.Join(
                ", ",
                fields.Where(field => field.Text.Length > 0).Select(field => $"{field.Name} {field.Text}")
            );
    }

    private static Dictionary<string, Field[]> Outages(FileSet content) =>
        OutageFile
            .ReadUnchecked(content.Files.Single())
            .ToDictionary(
                each => each.Id,
                Field[] (each) =>
                    [
                        new("branch", each.Branch),
                        new("start", each.Term.Start),
                        new("end", each.Term.End),
                        new("long", each.IsLong),
                        new("interface", each.Limit?.Interface),
                        new("forward MW", each.Limit?.ForwardMw),
                        new("reverse MW", each.Limit?.ReverseMw),
                    ]
            );

    private static Dictionary<string, Field[]> Participants(FileSet content) =>
        InputFormats
            .ParticipantsIn(content)
            .ToDictionary(
                each => each.Id,
                Field[] (each) =>
                    [
                        new("name", each.Name),
                        new("kind", each.Kind),
                        new("LAPs", string.Join(' ', each.Laps.Order(StringComparer.Ordinal))),
                        new("registered", each.Registered),
                        new("NDA", each.SignedNda),
                    ]
            );

    private static Dictionary<string, Field[]> Holdings(FileSet content) =>
        InputFormats
            .HoldingsIn(content)
            .ToDictionary(
                each => each.Id,
                Field[] (each) =>
                    [
                        new("holder", each.Holder),
                        new("source", each.Source),
                        new("sink", each.Sink),
                        new("MW", each.Mw),
                        new("hedge", each.Hedge),
                        new("time of use", each.Tou),
                        new("hours as defined from", each.TouFrom),
                        new("start", each.Term.Start),
                        new("end", each.Term.End),
                        new("origin", each.Origin),
                        new("hub", each.Hub),
                        new("held for", each.HeldFor),
                    ]
            );

    private readonly record struct Field(string Name, object? Value)
    {
        public string Text => Table.Text(Value);
    }
}
