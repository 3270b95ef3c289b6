using System.Text.RegularExpressions;
using CrrScheduler.Market;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CrrScheduler.Files.Calendars;

/// <summary>Reads YAML into values that know their line, and gathers what is wrong with them.</summary>
internal sealed partial class YamlText(string fileName)
{
    private const int MaxDepth = 16;

    private readonly List<(long Line, string Cause)> faults = [];

    public int FaultCount => faults.Count;

    public void Fault(long line, string cause) => faults.Add((line, cause));

    public BadInputException Refusal() =>
        new([
            .. from fault in faults.Distinct()
            orderby fault.Line
            select new Fault($"{fileName}, line {fault.Line}", fault.Cause),
        ]);

    /// <exception cref="BadInputException">The text is not YAML, so nothing more can be said about it.</exception>
    public YamlValue Parse(string text)
    {
        // Text pasted from a mail or a web page brings no-break spaces, which look like indentation and are not.
        var lines = text.Replace('\u00A0', ' ').ReplaceLineEndings("\n").Split('\n');
        for (var index = 0; index < lines.Length; index++)
        {
            if (IndentedWithTab().IsMatch(lines[index]))
                Fault(index + 1, "is indented with a tab; YAML takes only spaces there");
        }

        if (FaultCount > 0)
            throw Refusal();

        var parser = new Parser(new StringReader(string.Join('\n', lines.Select(line => line.Replace('\t', ' ')))));
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
                throw new BadInputException(fileName, "is empty");
            var root = Read(parser, "the file", 1, 0);
            parser.Consume<DocumentEnd>();
            if (parser.Accept<DocumentStart>(out var second))
                Fault(second.Start.Line, "a second YAML document starts here; the file must hold one");
            return root;
        }
        catch (YamlException error)
        {
            Fault(error.Start.Line, $"is not valid YAML: {error.Message}");
        }
        catch (InvalidOperationException)
        {
            // YamlDotNet reports some unclosed brackets this way, with no position.
            Fault(parser.Current?.End.Line ?? 1, "is not valid YAML: a bracket here or just after is not closed");
        }

        throw Refusal();
    }

    private YamlValue Read(Parser parser, string key, long line, int depth)
    {
        var start = parser.Consume<ParsingEvent>();
        if (depth > MaxDepth || start is AnchorAlias)
            throw new YamlException(
                start.Start,
                start.End,
                start is AnchorAlias ? "aliases are not read." : "it is nested too deeply."
            );
        if (start is Scalar scalar)
            return new YamlValue(this, key, line) { Scalar = scalar.Value.Trim() };

        List<YamlValue> children = [];
        if (start is SequenceStart)
        {
            while (!parser.TryConsume<SequenceEnd>(out _))
                children.Add(Read(parser, key, parser.Current!.Start.Line, depth + 1));
            return new YamlValue(this, key, line) { List = children };
        }

        var firstLines = new Dictionary<string, long>(StringComparer.OrdinalIgnoreCase);
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            if (!parser.TryConsume<Scalar>(out var name))
                throw new YamlException(parser.Current!.Start, parser.Current.End, "expected a key and a colon.");
            var entry = Read(parser, name.Value.Trim(), name.Start.Line, depth + 1);
            if (firstLines.TryAdd(entry.Key, entry.Line))
                children.Add(entry);
            else
                entry.Fault($"'{entry.Key}' is given twice; it is also on line {firstLines[entry.Key]}");
        }

        return new YamlValue(this, key, line) { Map = children };
    }

    [GeneratedRegex(@"^ *\t[ \t]*[^ \t#]")]
    private static partial Regex IndentedWithTab();
}
