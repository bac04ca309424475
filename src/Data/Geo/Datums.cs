using System.Text.RegularExpressions;

namespace RoadRisk.Data.Geo;

/// <summary>Datums in well-known text: a spheroid, and the Helmert shift to WGS 84 where one is needed.</summary>
internal static partial class Datums
{
    /// <summary>Stands for WGS 84 and for the modern datums that are within two metres of it.</summary>
    public const string Grs80 = """SPHEROID["GRS 1980",6378137,298.257222101]""";

    /// <summary>Great Britain's.</summary>
    public const string Osgb36 = $"""SPHEROID["Airy 1830",6377563.396,299.3249646],{Osgb36Shift}""";

    /// <summary>The European Datum of 1950.</summary>
    public const string Ed50 = $"""SPHEROID["International 1924",6378388,297],{Ed50Shift}""";

    /// <summary>Germany's Deutsches Hauptdreiecksnetz.</summary>
    public const string Dhdn = $"""SPHEROID["Bessel 1841",6377397.155,299.1528128],{DhdnShift}""";

    /// <summary>That of the old Irish Grid.</summary>
    public const string Ireland = $"""SPHEROID["Airy Modified",6377340.189,299.3249646],{IrelandShift}""";

    private const string Osgb36Shift = "TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]";
    private const string Ed50Shift = "TOWGS84[-87,-98,-121,0,0,0,0]";
    private const string DhdnShift = "TOWGS84[598.1,73.7,418.2,0.202,0.045,-2.455,6.7]";
    private const string IrelandShift = "TOWGS84[482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15]";

    /// <summary>Each shift with a part of its datum's name.</summary>
    private static readonly (string Name, string Shift)[] Shifts =
    [
        ("OSGB", Osgb36Shift),
        ("European_1950", Ed50Shift),
        ("Hauptdreiecksnetz", DhdnShift),
    ];

    /// <summary>
    /// Adds the shift that Esri's files leave out, for the old datums that are 100 m or so from WGS 84.
    /// </summary>
    public static string WithShift(string definition)
    {
        if (definition.Contains("TOWGS84"))
        {
            return definition;
        }

        foreach (var (name, shift) in Shifts)
        {
            if (definition.Contains(name))
            {
                return Spheroid().Replace(definition, spheroid => $"{spheroid.Value},{shift}");
            }
        }

        return definition;
    }

    [GeneratedRegex(@"SPHEROID\[[^\[\]]*\]")]
    private static partial Regex Spheroid();
}
