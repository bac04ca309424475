using System.Globalization;
using CsvHelper;

namespace RoadRisk.Tests.Support;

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
        var lines = new List<string[]>();
        while (parser.Read())
        {
            lines.Add(parser.Record ?? []);
        }

        return [.. lines.Skip(1).Select(line => new Row(lines[0].Zip(line).ToDictionary()))];
    }
}
