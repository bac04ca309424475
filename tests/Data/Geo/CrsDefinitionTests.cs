using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Geo;

public class CrsDefinitionTests
{
    private const string Dutch = """
        PROJCS["RD_New",GEOGCS["GCS_Amersfoort",DATUM["D_Amersfoort",SPHEROID["Bessel_1841",6377397.155,299.1528128]],
        PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Double_Stereographic"],
        PARAMETER["False_Easting",155000.0],PARAMETER["False_Northing",463000.0],
        PARAMETER["Central_Meridian",5.38763888888889],PARAMETER["Scale_Factor",0.9999079],
        PARAMETER["Latitude_Of_Origin",52.1561605555556],UNIT["Meter",1.0]]
        """;

    private const string French = """
        PROJCS["Lambert II etendu",GEOGCS["GCS_NTF_Paris",DATUM["D_NTF",
        SPHEROID["Clarke_1880_IGN",6378249.2,293.466021293627]],PRIMEM["Paris",2.33722917],
        UNIT["Grad",0.0157079632679489]],PROJECTION["Lambert_Conformal_Conic"],PARAMETER["False_Easting",600000.0],
        PARAMETER["False_Northing",2200000.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",52.0],
        PARAMETER["Scale_Factor",0.99987742],PARAMETER["Latitude_Of_Origin",52.0],UNIT["Meter",1.0]]
        """;

    private const string SecondVersion = """
        PROJCRS["unknown",BASEGEOGCRS["unknown",DATUM["European Datum 1950",
        ELLIPSOID["International 1924",6378388,297,LENGTHUNIT["metre",1]]]],
        CONVERSION["unknown",METHOD["Transverse Mercator"],
        PARAMETER["Longitude of natural origin",3,ANGLEUNIT["degree",0.0174532925199433]],
        PARAMETER["Scale factor at natural origin",0.9996,SCALEUNIT["unity",1]],
        PARAMETER["False easting",500000,LENGTHUNIT["metre",1]]],CS[Cartesian,2],
        AXIS["(E)",east,LENGTHUNIT["metre",1]],AXIS["(N)",north,LENGTHUNIT["metre",1]]]
        """;

    private static readonly Crs DutchGrid = Crs.Parse("EPSG:28992", "--crs");

    [Theory]
    [InlineData(Dutch, "EPSG:28992")]
    [InlineData($"""COMPD_CS["with heights",{Dutch},VERT_CS["NAP",UNIT["metre",1]]]""", "EPSG:28992")]
    [InlineData($"""{Dutch},VERTCS["NAP",UNIT["Meter",1.0]]""", "EPSG:28992")]
    [InlineData(French, "EPSG:27572")]
    [InlineData(SecondVersion, "EPSG:23031")]
    [InlineData("""PROJCS["ours",AUTHORITY["EPSG","2056"]]""", "EPSG:2056")]
    [InlineData("""PROJCS["NAD_1983_StatePlane_Illinois_East_FIPS_1201_Feet"]""", "EPSG:3435")]
    [InlineData("""PROJCS["WGS 84 / Pseudo-Mercator",PROJECTION["Mercator_1SP"]]""", "EPSG:3857")]
    [InlineData("""GEOGCS["GCS_North_American_1983"]""", "EPSG:4326")]
    public void A_definition_is_found_by_its_code_name_or_parameters(string definition, string name)
    {
        Assert.Equal(name, Crs.FromDefinition(definition, "roads.prj").Name);
    }

    [Fact]
    public void A_national_grid_gives_its_unnamed_datum_away()
    {
        var unnamed = Dutch.Replace("RD_New", "unknown").Replace("Amersfoort", "unknown");

        Assert.Equal("EPSG:28992", Crs.FromDefinition(unnamed, "roads.prj").Name);
    }

    [Fact]
    public void An_altered_system_follows_its_parameters_and_keeps_its_datums_shift()
    {
        var altered = Crs.FromDefinition(Dutch.Replace("155000.0", "255000.0"), "roads.prj");

        Assert.Null(altered.Area);
        AssertSame(DutchGrid.ToPlace(121_000, 487_000), altered.ToPlace(221_000, 487_000));
    }

    [Fact]
    public void An_unknown_datum_is_used_only_with_a_shift_of_its_own()
    {
        const string Shift = "TOWGS84[565.417,50.3319,465.552,-0.398957,0.343988,-1.8774,4.0725]";
        var unknown = Dutch.Replace("Amersfoort", "ours").Replace("155000.0", "255000.0");
        var shifted = Crs.FromDefinition(unknown.Replace("299.1528128]", $"299.1528128],{Shift}"), "roads.prj");

        var error = Assert.Throws<InputException>(() => Crs.FromDefinition(unknown, "roads.prj"));

        Assert.Contains("no shift from its datum", error.Message);
        AssertSame(DutchGrid.ToPlace(121_000, 487_000), shifted.ToPlace(221_000, 487_000));
    }

    [Theory]
    [InlineData("Double_Stereographic", "Bonne")]
    [InlineData("Scale_Factor", "Skew")]
    [InlineData("463000.0", "many")]
    [InlineData("1.0]]", "1.0]")]
    [InlineData("PROJCS", "")]
    public void A_definition_that_is_not_wholly_understood_is_refused(string part, string replacement)
    {
        var definition = Dutch.Replace("RD_New", "ours").Replace(part, replacement);

        var error = Assert.Throws<InputException>(() => Crs.FromDefinition(definition, "roads.prj"));

        Assert.StartsWith("roads.prj: its coordinate system", error.Message);
    }

    [Fact]
    public void Endless_nesting_is_refused()
    {
        var definition = string.Concat(Enumerable.Repeat("A[", 20_000)) + new string(']', 20_000);

        Assert.Throws<InputException>(() => Crs.FromDefinition(definition, "roads.prj"));
    }

    private static void AssertSame(Place? expected, Place? actual)
    {
        Assert.NotNull(expected);
        Assert.NotNull(actual);
        Assert.InRange(expected.MetresTo(actual), 0, 0.1);
    }
}
