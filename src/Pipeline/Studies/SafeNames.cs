using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace RoadRisk.Pipeline.Studies;

/// <summary>
/// Turns users' names into parts of paths and keys that mean the same, and stay in place, on every file system and in
/// Azure.
/// </summary>
internal static partial class SafeNames
{
    /// <summary>File systems allow 255.</summary>
    public const int MaxBytes = 240;

    // How much of a name, and of its hash, an id keeps. Stored studies are found by these ids.
    private const int MaxSlugLength = 40;
    private const int HashBytes = 8;

    /// <summary>Separators, wildcards and the like, control characters, and non-characters.</summary>
    private const string UnsafeCharacter = @"[/\\%:*?""<>|#~\p{Cc}\uFDD0-\uFDEF\uFFF0-\uFFFF]";

    private const string DotOrSpaceAtAnEnd = @"^[. ]|[. ]\z";

    /// <summary>The first letter of a name that Windows takes for a device, such as con or lpt1.csv.</summary>
    private const string StartOfDevice = @"^(?=(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|\z)).";

    /// <summary>Percent-encodes only what is unsafe, so that most names, in any script, stay as they are.</summary>
    public static string Escape(string name) => Unsafe().Replace(name, match => PercentEncode(match.Value));

    public static string Unescape(string part) => Uri.UnescapeDataString(part);

    /// <summary>The escaped name, or its id where that would be too long.</summary>
    public static string ForStoredFile(string name)
    {
        var escaped = Escape(name);
        return Fits(escaped) ? escaped : Id(name);
    }

    /// <summary>Whether an escaped name is short enough to be one part of a path.</summary>
    public static bool Fits(string escaped) => Encoding.UTF8.GetByteCount(escaped) <= MaxBytes;

    /// <summary>
    /// A plain lower-case name is its own id. Any other is cut down to such letters, and told apart by a hash.
    /// </summary>
    public static string Id(string name)
    {
        var slug = Slug(name);
        if (slug.Length == 0)
        {
            return $"study_{Hash(name)}";
        }

        var isPlain = slug == name && Escape(slug) == slug;
        return isPlain ? slug : $"{slug}_{Hash(name)}";
    }

    public static bool IsId(string text) => IdPattern().IsMatch(text);

    public static string Hash(string text)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(text));
        return Convert.ToHexStringLower(hash.AsSpan(0, HashBytes));
    }

    private static string Slug(string name)
    {
        var words = Word().Matches(name.ToLowerInvariant()).Select(word => word.Value);
        var joined = string.Join('-', words);
        var length = Math.Min(joined.Length, MaxSlugLength);
        return joined[..length].TrimEnd('-');
    }

    private static string PercentEncode(string text) =>
        string.Concat(Encoding.UTF8.GetBytes(text).Select(part => $"%{part:X2}"));

    [GeneratedRegex(
        $"{UnsafeCharacter}|{DotOrSpaceAtAnEnd}|{StartOfDevice}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Unsafe();

    [GeneratedRegex("[a-z0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_-]{0,63}\z")]
    private static partial Regex IdPattern();
}
