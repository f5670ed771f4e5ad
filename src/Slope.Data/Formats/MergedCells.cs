using ExcelDataReader;

namespace Slope.Data;

/// <summary>
/// Gives each cell of a merged range the value that a worksheet stores only in its first. People also merge cells for the look of titles,
/// headers and wide columns. So a value goes down only into rows that have a number, and across only into columns that are in use.
/// </summary>
internal sealed class MergedCells(CellRange[]? ranges, int width)
{
    private readonly ILookup<int, CellRange> byFirstRow = (ranges ?? []).ToLookup(range => range.FromRow);
    private readonly List<(CellRange Range, object Value)> open = [];
    private readonly HashSet<CellRange> filled = [];
    private readonly bool[] isInUse = new bool[width];

    /// <summary>The ranges that were filled, such as D2:D11.</summary>
    public IEnumerable<string> Filled => filled.Select(range => $"{SheetDetails.Reference(range.FromRow + 1, range.FromColumn)}:{SheetDetails.Reference(range.ToRow + 1, range.ToColumn)}");

    /// <summary>To be called for each row in turn, counted from 0.</summary>
    public void Fill(int row, object?[] cells)
    {
        for (int column = 0; byFirstRow.Count > 0 && column < width; column++)
        {
            isInUse[column] |= cells[column] is not null;
        }

        open.RemoveAll(merged => merged.Range.ToRow < row);
        open.AddRange(byFirstRow[row].Where(range => cells.ElementAtOrDefault(range.FromColumn) is not null).Select(range => (range, cells[range.FromColumn]!)));
        if (open.Count == 0 || cells.Count(cell => cell is not null) < (open.Exists(merged => merged.Range.FromRow == row) ? 2 : 1))
        {
            return;
        }

        bool hasNumber = Array.Exists(cells, cell => cell is double);
        foreach ((CellRange range, object value) in open.Where(merged => hasNumber || merged.Range.FromRow == row))
        {
            foreach (int column in Enumerable.Range(range.FromColumn, Math.Min(range.ToColumn + 1, width) - range.FromColumn).Where(column => isInUse[column] && cells[column] is null))
            {
                cells[column] = value;
                filled.Add(range);
            }
        }
    }
}
