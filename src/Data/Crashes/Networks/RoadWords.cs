using System.Text;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>
/// The words of which roads' names and classes are made, each with the short form that stands for it.
/// </summary>
internal static class RoadWords
{
    public const string StateSystem = "state";

    private static readonly Dictionary<string, string> Abbreviations = Meanings(
        "st saint sant street, ste sainte, sta santa, mt mount, ft fort, dr doctor doktor, gen general gral, "
            + "jr junior, rd road, ave avenue av, hwy highway, n north, s south, e east, w west, "
            + "1 first, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, 7 seventh, 8 eighth, 9 ninth, 10 tenth"
    );

    /// <summary>Kinds of street that follow the name, as in English and German.</summary>
    public static Dictionary<string, string> TrailingKinds { get; } =
        Meanings(
            "st street str strasse straat, rd road, ave avenue av, blvd boulevard bvd bl bd, dr drive drv, ln lane la, "
                + "ct court crt, pl place platz plein, sq square, ter terrace tce terr, cres crescent cr, cl close, "
                + "cir circle, hwy highway hy, fwy freeway frwy, expy expressway expwy exwy, pkwy parkway pky, "
                + "mwy motorway, tpke turnpike, trl trail, way wy weg, pde parade, gr grove, gdns gardens, "
                + "aly alley, allee laan, gasse, damm, gata gatan gade katu, vej vei veien vag vagen"
        );

    /// <summary>Those of <see cref="TrailingKinds"/> that may be joined to the name.</summary>
    public static string[] JoinedKinds { get; } =
        "strasse straat str platz plein weg allee laan gasse damm gatan gata gade katu vej veien vagen".Split(' ');

    /// <summary>Kinds of street that come before the name, as in the Romance languages.</summary>
    public static Dictionary<string, string> LeadingKinds { get; } =
        Meanings(
            "st calle carrer rua rue strada ulica ul cl, via, "
                + "ave avenue avenida avinguda av avda avd viale, blvd boulevard bulevar bd boul, "
                + "pl place plaza placa praca piazza pza, pg paseo passeig pso, ctra carretera estrada, "
                + "cra carrera kr, ch chemin camino cami, rda ronda, rbla rambla, ptge passatge pasaje pje, "
                + "trav travessera travessa travesia, corso cso, quai, imp impasse"
        );

    public static Dictionary<string, string> Directions { get; } =
        Meanings(
            "n north nb northbound nord norte, s south sb southbound sud sur, e east eb eastbound est este, "
                + "w west wb westbound ouest oeste, ne northeast, nw northwest, se southeast, sw southwest"
        );

    /// <summary>Words before a route's number, with its system. That is empty where the word does not tell.</summary>
    public static Dictionary<string, string> RouteSystems { get; } =
        Meanings(
            "i ih interstate, us ush, state sr sh, cr county co, fm, n rn, d rd, a bab autobahn autoroute, "
                + "b bundesstrasse, - highway hwy route rte rt road ruta rodovia no"
        );

    public static HashSet<string> Particles { get; } =
    [.. "the of de del dels d la las les le l el los du des da das do dos di della dei".Split(' ')];

    public static HashSet<string> OrdinalEndings { get; } = ["st", "nd", "rd", "th"];

    /// <summary>In lower case and without accents.</summary>
    public static string Fold(string text) =>
        Ascii.IsValid(text) ? text.ToLowerInvariant() : Accents.Fold(text.Replace("·", "").Replace('’', '\''));

    /// <summary>The usual abbreviation. German is often typed with "ae" for "ä", so both become "a".</summary>
    public static string Short(string word) =>
        Abbreviations.GetValueOrDefault(word) ?? word.Replace("ae", "a").Replace("oe", "o").Replace("ue", "u");

    public static bool IsKindOrDirection(string word) =>
        TrailingKinds.ContainsKey(word) || LeadingKinds.ContainsKey(word) || Directions.ContainsKey(word);

    /// <summary>Groups are parted by commas. The first word of each stands for them all, and "-" for nothing.</summary>
    public static Dictionary<string, string> Meanings(string groups)
    {
        var meanings = new Dictionary<string, string>();
        foreach (var words in groups.Split(", ").Select(group => group.Split(' ')))
        {
            foreach (var word in words)
            {
                meanings[word] = words[0].Trim('-');
            }
        }

        return meanings;
    }
}
