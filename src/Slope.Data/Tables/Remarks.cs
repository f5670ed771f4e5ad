namespace Slope.Data;

/// <summary>Finds the columns that only hold remarks or sums beside a table.</summary>
internal static class Remarks
{
    /// <summary>
    /// There are two signs of such a column: it has no name, or an empty column parts it from the target. One sign is enough for a
    /// column that is mostly empty. A fuller one needs both, and must hold some text.
    /// </summary>
    public static HashSet<Column> Among(IEnumerable<Column> features, Column? target)
    {
        Column[] columns = [.. features.Where(column => column.Table == target?.Table && (column.MissingCells > 0 || column.IsUnnamed))];
        if (target is null || columns.Length == 0)
        {
            return [];
        }

        int rows = target.Table.Rows;
        int[] gaps = [.. columns.Where(column => column.IsUnnamed && column.MissingCells == rows).Select(column => column.Position)];
        (int left, int right) = (gaps.Where(gap => gap < target.Position).DefaultIfEmpty(-1).Max(), gaps.Where(gap => gap > target.Position).DefaultIfEmpty(int.MaxValue).Min());
        return
        [
            .. from column in columns
               let signs = (column.IsUnnamed && column.Table.HasHeader ? 1 : 0) + (column.Position < left || column.Position > right ? 1 : 0)
               where column.MissingCells < rows && (column.MissingCells * 2 > rows ? signs > 0 : signs == 2 && column.Has(Traits.Text))
               select column,
        ];
    }
}
