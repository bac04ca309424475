using System.Text;

namespace RoadRisk.Data.Tables;

/// <summary>Sees through the letter case, spaces and punctuation of a column's name.</summary>
internal static class ColumnNames
{
    /// <summary>The letters and digits in lower case, so that "Site ID", "site_id" and "SITEID" are one name.</summary>
    public static string Key(string name)
    {
        // A pointer to a footnote, as in "Site [note 1]", is no part of the name.
        var note = name.IndexOf("[note", StringComparison.OrdinalIgnoreCase);
        var key = string.Concat(Parts(note > 0 && name.EndsWith(']') ? name[..note] : name));
        return key.Length > 0 ? key : name;
    }

    /// <summary>The words of a name in lower case: "MajorVolume_2" has "major", "volume" and "2".</summary>
    public static List<string> Parts(string name)
    {
        var parts = new List<string>();
        var part = new StringBuilder();
        var previous = ' ';

        // The added space ends the last word.
        foreach (var letter in name.Append(' '))
        {
            if (part.Length > 0 && IsWordBoundary(previous, letter))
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

    private static bool IsWordBoundary(char previous, char letter)
    {
        var isPunctuation = !char.IsLetterOrDigit(letter);
        var startsCapital = char.IsUpper(letter) && char.IsLower(previous);
        var startsOrEndsNumber = char.IsDigit(letter) != char.IsDigit(previous);
        return isPunctuation || startsCapital || startsOrEndsNumber;
    }
}
