using RoadRisk.Data.Geo;
using RoadRisk.Data.Tables;

namespace RoadRisk.Data.Crashes;

/// <summary>Finds the columns that give the crashes' positions.</summary>
internal static class CrashPositions
{
    /// <summary>Best first. It may be given only the head of a file, and asks no question of its own.</summary>
    public static PositionColumns[] Find(Table table, CrashOptions options)
    {
        if (options.X is null && options.Y is null)
        {
            return [.. PositionColumns.Find(table)];
        }

        if (options.X is null || options.Y is null)
        {
            throw new InputException("--x and --y go together. Give both.");
        }

        return [new PositionColumns(table.Named(options.X, "--x"), table.Named(options.Y, "--y"))];
    }
}
