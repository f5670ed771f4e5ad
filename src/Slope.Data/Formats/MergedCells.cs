using ExcelDataReader;

namespace Slope.Data;

/// <summary>
/// Gives each cell of a merged range the value that a worksheet stores only in its first. A row that holds nothing beside
/// merged ranges is left alone, because it is a title or a note, and no row of data.
/// </summary>
internal sealed class MergedCells(CellRange[]? ranges)
{
    private readonly ILookup<int, CellRange> byFirstRow = (ranges ?? []).ToLookup(range => range.FromRow);
    private readonly List<(CellRange Range, object Value)> open = [];
    private readonly HashSet<CellRange> filled = [];

    /// <summary>The ranges that were filled, such as D2:D11.</summary>
    public IEnumerable<string> Filled => filled.Select(range => $"{SheetDetails.Reference(range.FromRow + 1, range.FromColumn)}:{SheetDetails.Reference(range.ToRow + 1, range.ToColumn)}");

    /// <summary>To be called for each row in turn, counted from 0.</summary>
    public void Fill(int row, object?[] cells)
    {
        open.RemoveAll(merged => merged.Range.ToRow < row);
        open.AddRange(byFirstRow[row].Where(range => cells.ElementAtOrDefault(range.FromColumn) is not null).Select(range => (range, cells[range.FromColumn]!)));
        bool IsMerged(int column) => open.Exists(merged => column >= merged.Range.FromColumn && column <= merged.Range.ToColumn);
        if (open.Count == 0 || !Enumerable.Range(0, cells.Length).Any(column => cells[column] is not null && !IsMerged(column)))
        {
            return;
        }

        foreach ((CellRange range, object value) in open)
        {
            Array.Fill(cells, value, range.FromColumn, Math.Min(range.ToColumn + 1, cells.Length) - range.FromColumn);
            filled.Add(range);
        }
    }
}
