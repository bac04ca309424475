namespace RoadRisk.Reports.Pages;

/// <summary>Something on a map: a point, or the lines or rings of <paramref name="Parts"/>.</summary>
/// <param name="Parts">Each is longitude, latitude, longitude… A point is one part of one position.</param>
internal sealed record MapFeature(string Name, double[][] Parts)
{
    public static MapFeature At(string name, Models.Place place) => new(name, [[Math.Round(place.Lon, 6), Math.Round(place.Lat, 6)]]);
}

/// <summary>A zoomable map with no background, so that it needs no network. map.js draws it.</summary>
/// <param name="Values">For each step, a value for each feature. NaN draws it in grey, as context.</param>
/// <param name="Steps">Names for a list that chooses the step, if there are several.</param>
/// <param name="Cuts">The shares of the features at which the colour changes.</param>
internal sealed record Map(MapFeature[] Features, bool AreAreas, string Meaning, double[][] Values, string[] Steps, double[] Cuts)
{
    public static readonly double[] Fifths = [0.2, 0.4, 0.6, 0.8], TopHeavy = [0.5, 0.8, 0.95, 0.99];

    /// <summary>Where the values are not amounts but kinds, numbered from 0: their names.</summary>
    public string[]? Kinds { get; init; }

    public Html Figure(string id, string title, string caption) => $"""
        <figure><h3>{title}</h3>
        <div class="controls"{(Steps.Length > 1 ? "" : " hidden")}><label>Show <select id="{id}-step">{Html.Each(Steps, step => $"<option>{step}</option>")}</select></label></div>
        <div id="{id}" class="chart map" role="img" aria-label="{title}" data-map></div>
        <figcaption>{caption} <span class="screen">Drag across an area to zoom in, and double-click to zoom out.</span></figcaption></figure>
        {Page.Data($"{id}-data", new { Features, AreAreas, Meaning, Values = Values.Select(step => Array.ConvertAll(step, value => ForecastTable.Rounded(value, 3))), Cuts, Kinds })}
        """;
}
