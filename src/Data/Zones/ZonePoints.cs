using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;
using RoadRisk.Models;

namespace RoadRisk.Data.Zones;

/// <summary>Reads a table with a row for each zone and its coordinates as a layer of points.</summary>
internal static class ZonePoints
{
    public static Layer Read(string file, byte[] bytes, string? encoding, ICollection<string> warnings)
    {
        var table = TableReader.Read(file, bytes, new TableOptions(Encoding: encoding), IsKnownName, warnings);
        var position = PositionColumns.Find(table).FirstOrDefault();
        if (position is null)
        {
            throw table.Missing("longitude and latitude", "Call them lon and lat");
        }

        var xs = CoordinateOfEachRow(table, position.East);
        var ys = CoordinateOfEachRow(table, position.North);
        Geometry?[] points = [.. xs.Zip(ys, (x, y) => double.IsNaN(x + y) ? null : new Point(x, y))];
        LeaveOutTotals(table, points, warnings);
        return new Layer(table, points, Crs: null);
    }

    private static bool IsKnownName(string name)
    {
        var key = ColumnNames.Key(name);
        return ZoneFile.Names.Contains(key) || PositionColumns.IsUsualName(key);
    }

    /// <summary>NaN where it is unknown.</summary>
    private static double[] CoordinateOfEachRow(Table table, Column column)
    {
        var values = PositionColumns.Numbers(table, column, chosen: null);
        var coordinates = Array.ConvertAll(column.Codes, code => values[code]);
        for (var row = 0; row < coordinates.Length; row++)
        {
            if (double.IsNaN(coordinates[row]) && !NumberSpelling.IsMissing(column[row]))
            {
                var problem = $"{Words.Quote(column[row])} is not a coordinate. Write it in decimal degrees.";
                throw table.Error(row, column, problem);
            }
        }

        return coordinates;
    }

    /// <summary>A spreadsheet's row of totals adds the coordinates up too. A lone row is no total.</summary>
    private static void LeaveOutTotals(Table table, Geometry?[] points, ICollection<string> warnings)
    {
        if (table.RowCount <= 1)
        {
            return;
        }

        var names = table.Usual(ZoneFile.Names).FirstOrDefault() ?? table.Columns[0];
        var isTotal = UsualNames.TotalsIn(names);
        var leftOut = new LeftOutRows(table.File);
        for (var row = 0; row < table.RowCount; row++)
        {
            if (isTotal[names.Codes[row]])
            {
                points[row] = null;
                leftOut.Add(table.RowNumbers[row], "of totals");
            }
        }

        leftOut.Report(warnings);
    }
}
