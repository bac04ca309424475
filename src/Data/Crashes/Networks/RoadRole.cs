using RoadRisk.Data.Roles;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes.Networks;

/// <summary>One of the two things that a record may say of its road: its name or its class.</summary>
/// <param name="Key">The option that names the column, as study.json spells it.</param>
/// <param name="UsualWords">Those that such a column's header usually has.</param>
/// <param name="IsKnown">Whether a cell describes any road in the network.</param>
/// <param name="Describes">For a cell, whether it describes each road.</param>
internal sealed record RoadRole(
    string Title,
    string Key,
    string[] UsualWords,
    Func<string, bool> IsKnown,
    Func<string, Func<int, bool>> Describes
)
{
    private static readonly string[] NameWords = (
        "road rd street st str route rte highway hwy onstreet streetname roadname strasse rue voie calle carrer "
        + "via carretera rua rodovia logradouro br strada straat weg"
    ).Split(' ');

    private static readonly string[] ClassWords =
        "class fclass roadclass func functional fc highway hierarchy catr klasse clase classe".Split(' ');

    /// <summary>Words for the other road at a junction, or for one that the position is measured from.</summary>
    private static readonly string[] CrossWords = (
        "cross crossing crossstreet xstreet off offstreet inter intersect intersecting intersection int at near "
        + "nearest from to between second secondary sec side other cruce cruzamento esquina transversal"
    ).Split(' ');

    public string Flag => $"--{Key.Replace('_', '-')}";

    public static RoadRole ForNames(RoadLabels labels) =>
        new(
            "road name",
            "road_name",
            NameWords,
            text => labels.HasName(RoadName.AllIn(text)),
            text =>
            {
                var names = RoadName.AllIn(text);
                return road => labels.IsCalled(road, names);
            }
        );

    public static RoadRole ForClasses(RoadLabels labels) =>
        new(
            "road class",
            "road_class",
            ClassWords,
            text => labels.HasClass(RoadClasses.Key(text)),
            text =>
            {
                var key = RoadClasses.Key(text);
                return road => labels.IsOfClass(road, key);
            }
        );

    public Answer AnswerFor(string column) => new(Key, column);

    public bool HasUsualHeader(Column column) => ColumnNames.Parts(column.Name).Exists(UsualWords.Contains);

    /// <summary>Such as "cross_street" or "Street 2".</summary>
    public bool HasCrossHeader(Column column)
    {
        var words = ColumnNames.Parts(column.Name);
        return words.Exists(CrossWords.Contains) || (words.Contains("2") && HasUsualHeader(column));
    }
}
