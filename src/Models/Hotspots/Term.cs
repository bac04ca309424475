namespace RoadRisk.Models.Hotspots;

/// <summary>One column of the APM's design. Values are held once and referred to by code, since most repeat.</summary>
/// <param name="Codes">For each cell of the panel, an index into <paramref name="Values"/>.</param>
internal sealed record Regressor(string Name, int[] Codes, double[] Values)
{
    public double this[int cell] => Values[Codes[cell]];
}

/// <summary>
/// A covariate as the user names it: one regressor, or one for each level of a factor after the first.
/// </summary>
/// <param name="BendOf">The term whose slope this one changes, above some value.</param>
internal sealed record Term(string Name, Regressor[] Regressors, string? BendOf = null);
