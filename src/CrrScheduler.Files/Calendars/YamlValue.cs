namespace CrrScheduler.Files.Calendars;

/// <summary>
/// A text, list or map under a key. Asking for what it is not records a fault and gives nothing, so that reading goes on.
/// </summary>
internal sealed class YamlValue(YamlText file, string key, long line)
{
    public string Key => key;

    public long Line => line;

    public string? Scalar { get; init; }

    public IReadOnlyList<YamlValue>? List { get; init; }

    public IReadOnlyList<YamlValue>? Map { get; init; }

    public void Fault(string cause) => file.Fault(line, cause);

    /// <summary>The entries of a map whose keys are the writer's own.</summary>
    public IReadOnlyList<YamlValue> Entries()
    {
        if (Map is null && Scalar != "")
            Fault($"{key} must hold lines of 'key: value'");
        return Map ?? [];
    }

    /// <summary>This map, with a fault for each key that is not one of those given.</summary>
    public YamlValue WithKeys(params string[] known)
    {
        foreach (var entry in Entries().Where(entry => !known.Contains(entry.Key, StringComparer.OrdinalIgnoreCase)))
            entry.Fault($"'{entry.Key}' is not a key of {key}; expected one of: {string.Join(", ", known)}");
        return this;
    }

    public YamlValue? Optional(string name) =>
        Map?.FirstOrDefault(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase));

    public YamlValue? Required(string name)
    {
        if (Optional(name) is null)
            Fault($"{key} has no '{name}'");
        return Optional(name);
    }

    /// <summary>A list's items. One value needs no brackets.</summary>
    public IReadOnlyList<YamlValue> Items() => List ?? (Scalar == "" ? [] : [this]);

    /// <summary>
    /// Reads the text with one of <see cref="Phrases"/>, which throws a <see cref="FormatException"/> to refuse it.
    /// </summary>
    public bool TryRead<T>(Func<string, T> phrase, out T value)
    {
        value = default!;
        try
        {
            value = phrase(Scalar is { Length: > 0 } ? Scalar : throw new FormatException("expected one value"));
            return true;
        }
        catch (FormatException error)
        {
            Fault(
                Scalar is { Length: > 0 }
                    ? $"{key}: '{Scalar}' cannot be used; {error.Message}"
                    : $"{key}: {error.Message}"
            );
            return false;
        }
    }

    /// <summary>What the text says, or the type's default after a fault.</summary>
    public T? Read<T>(Func<string, T> phrase) => TryRead(phrase, out var value) ? value : default;

    /// <summary>What each item says, less those with a fault.</summary>
    public List<T> ReadEach<T>(Func<string, T> phrase)
    {
        List<T> values = [];
        foreach (var item in Items())
        {
            if (item.TryRead(phrase, out var value))
                values.Add(value);
        }

        return values;
    }
}
