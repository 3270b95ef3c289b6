using System.Buffers;
using System.Text;
using System.Text.Unicode;
using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>Tells a file's encoding from its bytes.</summary>
internal static class TextDecoding
{
    private const string Advice = "save the file as UTF-8";

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Decode(InputFile file)
    {
        FileLimits.CheckSize(file.Name, file.Content.Length);
        var bytes = file.Content.Span;
        var text = bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Utf8.IsValid(rest)
                ? Encoding.UTF8.GetString(rest)
                : throw Mixed(file, rest),
            [0xFF, 0xFE, .. var rest] => Utf16(file, rest, bigEndian: false),
            [0xFE, 0xFF, .. var rest] => Utf16(file, rest, bigEndian: true),
            [not 0, 0, not 0, 0, ..] => Utf16(file, bytes, bigEndian: false),
            [0, not 0, 0, not 0, ..] => Utf16(file, bytes, bigEndian: true),
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Legacy(file, bytes),
        };
        if (text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and var at)
            throw new BadInputException(Place(file, text.AsSpan(0, at).Count('\n')), "holds a NUL byte; expected text");

        // Old DOS programs end a file with Ctrl-Z.
        return text.TrimEnd('\x1A');
    }

    /// <summary>For a network, whose only text is station names and comments: any code page will do.</summary>
    public static string DecodeLoosely(InputFile file)
    {
        try
        {
            return Decode(file);
        }
        catch (BadInputException) when (file.Content.Length <= FileLimits.Bytes && !file.Content.Span.Contains((byte)0))
        {
            file.Remarks?.Add($"{file.Name} is not UTF-8 or Windows-1252, so its station names may show wrongly.");
            return Encoding.UTF8.GetString(file.Content.Span).TrimStart('\uFEFF').TrimEnd('\x1A');
        }
    }

    private static string Utf16(InputFile file, ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        try
        {
            return new UnicodeEncoding(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true).GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new BadInputException(file.Name, $"is damaged UTF-16 text; {Advice}");
        }
    }

    /// <summary>Western text has its accents one or two at a time. Longer runs are another script's code page.</summary>
    private static string Legacy(InputFile file, ReadOnlySpan<byte> bytes)
    {
        if (bytes.Contains((byte)0))
            throw new BadInputException(file.Name, "is not a text file");

        for (var rest = bytes; rest.IndexOfAnyExceptInRange<byte>(0, 127) is >= 0 and var at; rest = rest[(at + 1)..])
        {
            if (rest[at..] is [_, > 127, > 127, > 127, ..] or [0x81 or 0x8D or 0x8F or 0x90 or 0x9D, ..])
            {
                var place = Place(file, bytes[..(bytes.Length - rest.Length + at)].Count((byte)'\n'));
                throw new BadInputException(place, $"the encoding is not UTF-8, UTF-16 or Windows-1252; {Advice}");
            }

            if (
                rest[at..] is [0xC2 or 0xC3 or 0xE2, ..]
                && Rune.DecodeFromUtf8(rest[at..], out _, out _) == OperationStatus.Done
            )
                throw Mixed(file, bytes);
        }

        return Windows1252.GetString(bytes);
    }

    private static BadInputException Mixed(InputFile file, ReadOnlySpan<byte> bytes)
    {
        var valid = 0;
        while (Rune.DecodeFromUtf8(bytes[valid..], out _, out var length) == OperationStatus.Done)
            valid += length;
        return new(Place(file, bytes[..valid].Count((byte)'\n')), $"mixes UTF-8 with another encoding; {Advice}");
    }

    private static string Place(InputFile file, int linesBefore) => $"{file.Name}, line {linesBefore + 1}";
}
