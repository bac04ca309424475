using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace RoadRisk.Pipeline.Studies;

/// <summary>Turns users' names into parts of paths and keys that mean the same, and stay in place, on every file system and in Azure.</summary>
internal static partial class SafeNames
{
    /// <summary>File systems allow 255.</summary>
    public const int MaxBytes = 240;

    /// <summary>Percent-encodes only what is unsafe, so that most names, in any script, stay as they are.</summary>
    public static string Escape(string name) => Unsafe().Replace(name, match => string.Concat(Encoding.UTF8.GetBytes(match.Value).Select(part => $"%{part:X2}")));

    public static string Unescape(string part) => Uri.UnescapeDataString(part);

    public static string ForStoredFile(string name) => Escape(name) is var escaped && Encoding.UTF8.GetByteCount(escaped) <= MaxBytes ? escaped : Id(name);

    /// <summary>A plain lower-case name is its own id. Any other is cut down to such letters, and told apart by a hash.</summary>
    public static string Id(string name)
    {
        var slug = string.Join('-', Word().Matches(name.ToLowerInvariant()).Select(word => word.Value));
        slug = slug[..Math.Min(slug.Length, 40)].TrimEnd('-');
        return slug == name && slug.Length > 0 && Escape(slug) == slug ? slug : $"{(slug.Length > 0 ? slug : "study")}_{Hash(name)}";
    }

    public static bool IsId(string text) => IdPattern().IsMatch(text);

    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 8));

    // Separators and wildcards, control and non-characters, a dot or space at either end, and the start of a Windows device's name.
    [GeneratedRegex(@"[/\\%:*?""<>|#~\p{Cc}\uFDD0-\uFDEF\uFFF0-\uFFFF]|^[. ]|[. ]\z|^(?=(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|\z)).", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Unsafe();

    [GeneratedRegex("[a-z0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_-]{0,63}\z")]
    private static partial Regex IdPattern();
}
