namespace RoadRisk.Data.Geo;

/// <summary>What every projected coordinate system has. Its methods write one as well-known text.</summary>
/// <param name="Datum">One of <see cref="Datums"/>.</param>
/// <param name="Latitude">Of the origin, in degrees.</param>
/// <param name="Longitude">Of the origin, which is on the central meridian.</param>
/// <param name="FalseEasting">The origin's easting, in the grid's units.</param>
/// <param name="FalseNorthing">The origin's northing.</param>
internal sealed record MapGrid(
    string Datum,
    double Latitude,
    double Longitude,
    double FalseEasting,
    double FalseNorthing,
    double MetresPerUnit = 1
)
{
    private const string DegreesFromGreenwich = """PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]""";

    /// <param name="scale">On the central meridian.</param>
    public string TransverseMercator(double scale) =>
        Definition("Transverse_Mercator", Parameter("scale_factor", scale));

    /// <summary>The conformal conic projection, which is true to scale along two parallels.</summary>
    public string Lambert(double firstParallel, double secondParallel) =>
        Definition(
            "Lambert_Conformal_Conic_2SP",
            Parameter("standard_parallel_1", firstParallel),
            Parameter("standard_parallel_2", secondParallel)
        );

    private static string Parameter(string name, double value) => $"""PARAMETER["{name}",{value}]""";

    private string Definition(string projection, params string[] parameters)
    {
        string[] parts =
        [
            $"""GEOGCS["base",DATUM["datum",{Datum}],{DegreesFromGreenwich}]""",
            $"""PROJECTION["{projection}"]""",
            .. parameters,
            Parameter("latitude_of_origin", Latitude),
            Parameter("central_meridian", Longitude),
            Parameter("false_easting", FalseEasting),
            Parameter("false_northing", FalseNorthing),
            $"""UNIT["unit",{MetresPerUnit}]""",
        ];
        return $"""PROJCS["grid",{string.Join(',', parts)}]""";
    }
}
