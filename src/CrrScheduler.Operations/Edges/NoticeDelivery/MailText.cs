using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Edges.NoticeDelivery;

/// <summary>Keeps users' text from becoming part of a mail's structure.</summary>
internal static partial class MailText
{
    /// <summary>One bare address: no name, list, quotes, route or line break.</summary>
    public static bool IsAddress(string text) => text.Length <= 254 && BareAddress().IsMatch(text);

    public static IEnumerable<Fault> AddressFaults(string text) =>
        IsAddress(text) ? [] : [new Fault("address", "expected one email address, such as pat@example.org")];

    public static string OnOneLine(this string text) => Breaks().Replace(text, " ").Trim();

    [GeneratedRegex(@"^[A-Za-z0-9_'+-]+(\.[A-Za-z0-9_'+-]+)*@[A-Za-z0-9-]{1,63}(\.[A-Za-z0-9-]{1,63})+\z")]
    private static partial Regex BareAddress();

    [GeneratedRegex(@"[\p{Cc}\p{Zl}\p{Zp}]+")]
    private static partial Regex Breaks();
}
