namespace Slope.Data;

/// <summary>Finds the columns that only hold remarks or sums beside a table.</summary>
internal static class Remarks
{
    /// <summary>Those that are mostly empty, and have no name or stand beyond an empty column. One with both marks only needs a word in it.
    /// The table proper is around the target, or with none around its fullest column.</summary>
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
               let marks = (column.IsUnnamed && column.Table.HasHeader ? 1 : 0) + (column.Position < left || column.Position > right ? 1 : 0)
               where column.MissingCells < rows && (column.MissingCells * 2 > rows ? marks > 0 : marks == 2 && column.Has(Traits.Text))
               select column,
        ];
    }
}
