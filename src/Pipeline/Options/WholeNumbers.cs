namespace RoadRisk.Pipeline.Options;

/// <summary>Reads the value of an option that takes several whole numbers, such as 1,2,96.</summary>
internal static class WholeNumbers
{
    /// <summary>Null if any part is not a whole number in the range.</summary>
    public static int[]? Parse(string text, int lowest, int highest)
    {
        var numbers = new List<int>();
        foreach (var part in text.Split(','))
        {
            if (!int.TryParse(part, out var number) || number < lowest || number > highest)
            {
                return null;
            }

            numbers.Add(number);
        }

        return [.. numbers];
    }
}
