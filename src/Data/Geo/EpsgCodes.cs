namespace RoadRisk.Data.Geo;

/// <summary>The codes that the readers know by name. <see cref="EpsgRegistry"/> has all the others.</summary>
internal static class EpsgCodes
{
    public const int BritishNationalGrid = 27700;
    public const int Etrs89UtmZone32 = 25832;

    /// <summary>These datums lie within two metres of WGS 84, which is the first.</summary>
    public static readonly int[] AsWgs84 = [4326, 4258, 4269, 4283, 7844, 4167, 4171, 4674, 4979];

    /// <summary>The official code, then Google's and Esri's.</summary>
    public static readonly int[] WebMercator = [3857, 900913, 102100];
}
