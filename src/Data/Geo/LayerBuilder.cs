using NetTopologySuite.Geometries;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Geo;

/// <summary>Collects features, whose attributes may differ from one to the next.</summary>
internal sealed class LayerBuilder(string file, LayerRequest request)
{
    /// <summary>How many features are enough to tell what kind of layer it is.</summary>
    public const int SampleSize = 500;

    private readonly List<Geometry?> shapes = [];
    private readonly OrderedDictionary<string, ColumnBuilder> columns = [];
    private Crs? crs;
    private string? crsFault;

    public string File => file;

    public LayerRequest Request => request;

    /// <summary>Null for a format that has no layers.</summary>
    public LayerChoice? Choice { get; set; }

    /// <summary>Whether only a sample is wanted, and there is one.</summary>
    public bool IsFull => request.IsSample && shapes.Count >= SampleSize;

    /// <summary>A refusal is kept for later, since the user may have named the system instead.</summary>
    public void SetCrs(Func<Crs?> read)
    {
        try
        {
            crs = read();
        }
        catch (InputException error)
        {
            crsFault = error.Message;
        }
    }

    /// <summary>Of attributes that share a name, the first is kept.</summary>
    public void Add(Geometry? shape, IEnumerable<(string Name, object? Value)> attributes)
    {
        foreach (var (name, value) in attributes)
        {
            var column = ColumnCalled(name);
            var hasValueAlready = column.RowCount > shapes.Count;
            if (!hasValueAlready)
            {
                column.PadTo(shapes.Count);
                column.Add(CleanText(value));
            }
        }

        shapes.Add(shape);
        CheckCount(shapes.Count);
    }

    public Layer Build()
    {
        if (shapes.Count == 0)
        {
            throw new InputException($"{file} has no features.");
        }

        var built = new List<Column>();
        foreach (var (name, column) in columns)
        {
            column.PadTo(shapes.Count);
            built.Add(column.Build(name));
        }

        var rowNumbers = Enumerable.Range(1, shapes.Count).ToArray();
        var attributes = new Table(file, [.. built], rowNumbers, Separator: null);
        return new Layer(attributes, [.. shapes], crs) { Choice = Choice, CrsFault = crsFault };
    }

    public void CheckCount(int features)
    {
        var cells = (long)features * columns.Count;
        if (features > Limits.Features || columns.Count > Limits.Columns || cells > Limits.Cells)
        {
            throw new InputException(
                $"{file} is over the limit of {Limits.Features:N0} features, {Limits.Columns:N0} attributes "
                    + $"and {Limits.Cells:N0} cells. Clip it, or remove attributes."
            );
        }
    }

    private ColumnBuilder ColumnCalled(string name)
    {
        if (!columns.TryGetValue(name, out var column))
        {
            column = new ColumnBuilder();
            columns[name] = column;
        }

        return column;
    }

    /// <summary>An attribute of the present feature, cleaned as a table's cell is.</summary>
    private string CleanText(object? value)
    {
        var row = RawRow.Of(file, number: shapes.Count + 1, [Workbook.Text(value)]);
        return row.Cells[0];
    }
}
