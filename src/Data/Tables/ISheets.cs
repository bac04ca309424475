namespace RoadRisk.Data.Tables;

/// <summary>Cells that show as one, counted from 0. Only the top one of the first column holds their text.</summary>
internal readonly record struct MergedRange(int Column, int FirstRow, int LastRow);

/// <summary>The sheets of one format of workbook.</summary>
internal interface ISheets
{
    /// <summary>As a message names it, such as "xlsx".</summary>
    string Format { get; }

    List<string> Names();

    /// <summary>Each row that may have text, with its number from 1, and with merged cells filled downwards.</summary>
    IEnumerable<(int Number, string[] Cells)> Rows(string sheet);
}
