using System.Text;

namespace RoadRisk.Data.Tables;

internal static class ColumnNames
{
    /// <summary>The letters and digits in lower case, so that "Site ID", "site_id" and "SITEID" are one name.</summary>
    public static string Key(string name) => string.Concat(Parts(name)) is { Length: > 0 } key ? key : name;

    /// <summary>The words of a name in lower case: "MajorVolume_2" has "major", "volume" and "2".</summary>
    public static List<string> Parts(string name)
    {
        var (parts, part, previous) = (new List<string>(), new StringBuilder(), ' ');
        foreach (var letter in name.Append(' '))
        {
            var boundary = !char.IsLetterOrDigit(letter) || (char.IsUpper(letter) && char.IsLower(previous)) || char.IsDigit(letter) != char.IsDigit(previous);
            if (boundary && part.Length > 0)
            {
                parts.Add(part.ToString());
                part.Clear();
            }

            if (char.IsLetterOrDigit(letter))
            {
                part.Append(char.ToLowerInvariant(letter));
            }

            previous = letter;
        }

        return parts;
    }
}
