using RoadRisk.Data;
using RoadRisk.Data.Geo;
using RoadRisk.Models;

namespace RoadRisk.Tests.Data.Geo;

public class CrsTests
{
    private const int Ed50UtmZone31 = 23031;

    /// <summary>The answers are GDAL's, from `gdaltransform -s_srs EPSG:N -t_srs EPSG:4326`.</summary>
    [Theory]
    [InlineData(27700, 435910, 389680, -1.4613507, 53.4027270)]
    [InlineData(25831, 431621.41, 4585218.67, 2.1817942, 41.4156127)]
    [InlineData(32755, 320000, 5812000, 144.9548751, -37.8216734)]
    [InlineData(3857, 1490000, 6895000, 13.3848977, 52.5216409)]
    [InlineData(2154, 652000, 6862000, 2.3458120, 48.8562481)]
    [InlineData(31468, 4595000, 5821000, 13.3978540, 52.5138612)]
    [InlineData(2263, 990000, 200000, -73.9792580, 40.7156286)]
    [InlineData(Ed50UtmZone31, 431700, 4585400, 2.1816062, 41.4154019)]
    [InlineData(29903, 315900, 234600, -6.2603345, 53.3491593)]
    [InlineData(2193, 1757000, 5920000, 174.7610538, -36.8528851)]
    [InlineData(2157, 715800, 734700, -6.2606970, 53.3498274)]
    public void A_grid_position_lands_where_GDAL_puts_it(int code, double x, double y, double lon, double lat)
    {
        // GDAL's choice of datum shift may differ from ours by metres, and for ED50 by more.
        var toleranceMetres = code == Ed50UtmZone31 ? 12 : 3;

        var place = Crs.Parse($"EPSG:{code}", "--crs").ToPlace(x, y);

        AssertIsNear(new Place(lon, lat), place, toleranceMetres);
    }

    [Fact]
    public void The_British_grid_agrees_with_the_Department_for_Transports_own_conversion()
    {
        // The file's grid positions are cut to 10 m. Without the datum shift they would be 120 m out.
        const double ToleranceMetres = 8;
        var rows = Csv.Read(Needs.Shared("data/exports/stats19_2005.csv"));
        var grid = Crs.Parse("27700", where: "");

        Assert.All(rows, AssertAgrees);

        void AssertAgrees(Row row)
        {
            var place = grid.ToPlace(row["Location_Easting_OSGR"], row["Location_Northing_OSGR"]);

            AssertIsNear(new Place(row["Longitude"], row["Latitude"]), place, ToleranceMetres);
        }
    }

    [Fact]
    public void An_unknown_code_is_refused_by_name()
    {
        var error = Assert.Throws<InputException>(() => Crs.Parse("EPSG:9999", "--crs"));

        Assert.Contains("\"EPSG:9999\" is not a coordinate system", error.Message);
    }

    private static void AssertIsNear(Place expected, Place? actual, double metres)
    {
        Assert.NotNull(actual);
        Assert.InRange(1000 * expected.KmTo(actual), 0, metres);
    }
}
