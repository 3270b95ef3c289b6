using System.Globalization;
using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Studies;

/// <summary>A line of a PSS/E contingency, monitor or subsystem file, taken word by word. Keywords match in any case.</summary>
internal sealed partial class Statement
{
    private readonly string file;
    private readonly int line;
    private readonly string text;
    private readonly List<string> words = [];
    private int next;

    public Statement(string file, int line, string text)
    {
        this.file = file;
        this.line = line;
        this.text = text;
        for (var word = Word().Match(text); word.Success && word.Value[0] is not ('/' or '!'); word = word.NextMatch())
            words.Add(word.Groups["word"].Value.Trim());
    }

    public string Place => $"{file}, line {line}";

    public bool IsComment => words.Count == 0 || text[0] is '#' or '@' || Is("COM", "COMMENT", "TEXT", "ECHO");

    public bool IsEnd => words.Count == 1 && Is("END");

    public bool IsDone => next >= words.Count;

    public bool IsNumberNext =>
        !IsDone
        && double.TryParse(words[next], NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number);

    public bool Has(string keyword) => words.Contains(keyword, StringComparer.OrdinalIgnoreCase);

    public bool EndsWith(string keyword) => words[^1].Equals(keyword, StringComparison.OrdinalIgnoreCase);

    public int WordsLeft => words.Count - next;

    /// <summary>Whether the next word is one of these.</summary>
    public bool Is(params string[] keywords) =>
        !IsDone && keywords.Contains(words[next], StringComparer.OrdinalIgnoreCase);

    /// <summary>Moves past the next word if it is one of these.</summary>
    public bool Take(params string[] keywords)
    {
        var found = Is(keywords);
        next += found ? 1 : 0;
        return found;
    }

    public string Text(string what) => IsDone ? throw Expected(what) : words[next++];

    public double Number(string what) =>
        IsNumberNext ? double.Parse(words[next++], CultureInfo.InvariantCulture) : throw Expected(what);

    /// <summary>The rest of the line as one name.</summary>
    public string Rest()
    {
        var rest = string.Join(' ', words.Skip(next));
        next = words.Count;
        return rest;
    }

    /// <summary>A word that is left over may change what the statement means.</summary>
    public void Finish()
    {
        if (!IsDone)
            throw Expected("the end of the statement");
    }

    public BadInputException Expected(string what) =>
        Refusal($"expected {what}, found {(IsDone ? "the end of the line" : Names.Quote(words[next]))}");

    public BadInputException Refusal(string cause) => new(Place, Names.Printable(cause));

    // A quote closes a word only before a space, so 'O'NEIL 230' is one.
    [GeneratedRegex("""'(?<word>.*?)'(?=[\s,/]|$)|"(?<word>.*?)"(?=[\s,/]|$)|(?<word>[^\s,]+?)(?=[\s,]|/\*|$)""")]
    private static partial Regex Word();
}
