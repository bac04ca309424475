namespace RoadRisk.Reports.Pages;

/// <summary>A cell of a <see cref="LongTable"/>.</summary>
/// <param name="Order">The number that it sorts by, if it has one.</param>
internal readonly record struct Cell(string Text, double? Order = null)
{
    /// <summary>A number that sorts by its value.</summary>
    public static Cell Fixed(double? value, int decimals) => new(Figures.Fixed(value, decimals), value);

    public static Cell Percent(double share) => new(Figures.Percent(share), share);

    public static Cell Whole(double value) => new($"{value:N0}", value);

    public static string[] Texts(Cell[] row) => Array.ConvertAll(row, cell => cell.Text);
}
