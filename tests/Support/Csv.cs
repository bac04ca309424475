using System.Globalization;
using CsvHelper;

namespace RoadRisk.Tests.Support;

/// <summary>A row's cells, by the names of their columns.</summary>
internal sealed class Row(Dictionary<string, string> cells)
{
    public double this[string column] => double.Parse(cells[column], CultureInfo.InvariantCulture);

    public string Text(string column) => cells[column];
}

/// <summary>Reads clean CSV without the product's reader.</summary>
internal static class Csv
{
    public static Row[] Read(string path) => Parse(File.ReadAllText(path));

    public static Row[] Parse(string text)
    {
        using var parser = new CsvParser(new StringReader(text), CultureInfo.InvariantCulture);
        if (!parser.Read())
        {
            return [];
        }

        var header = parser.Record ?? [];
        var rows = new List<Row>();
        while (parser.Read())
        {
            var cells = parser.Record ?? [];
            rows.Add(new Row(header.Zip(cells).ToDictionary()));
        }

        return [.. rows];
    }
}
