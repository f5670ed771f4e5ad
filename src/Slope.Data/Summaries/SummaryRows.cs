namespace Slope.Data;

/// <summary>
/// Finds totals, means and the like by their numbers: in a block below or above the data, or as subtotals within it.
/// A label such as Total adds to the evidence of the numbers, and never stands in for it.
/// </summary>
internal sealed class SummaryRows
{
    private const int MostColumns = 24;
    private const int LongestBlock = 12;
    private const int LeastDataRows = 3;

    /// <summary>The evidence, as a log-likelihood ratio, from which a row is left out.</summary>
    private const double Sure = 12;

    /// <summary>The evidence from which a row is kept, but with a notice.</summary>
    private const double Likely = 8;

    /// <summary>The evidence that is enough for a row in the same block as a sure one.</summary>
    private const double BesideSure = 3;

    /// <summary>What a label such as Total adds to the evidence.</summary>
    private const double ForLabel = 8;

    private readonly Table table;
    private readonly Column[] columns;
    private readonly double[][] values;
    private readonly bool hasTarget;
    private readonly SummaryTest test;

    private SummaryRows(Table table, Column[] used, Column? target)
    {
        this.table = table;
        Column[] numeric = Array.FindAll(used, column => column != target && column.IsMostlyNumbers());
        int count = Math.Min(MostColumns, numeric.Length);
        hasTarget = target?.IsMostlyNumbers() == true;
        columns = [.. hasTarget ? [target!] : Array.Empty<Column>(), .. numeric.Where((_, i) => (long)i * count % numeric.Length < count)];
        values = new DecimalMarks(table, used).Preview(columns);
        test = new SummaryTest(values, hasTarget, LongestBlock);
    }

    private Reading Reading => table.Reading;

    /// <summary>Takes the summary rows out of a table whose numbers have been read, and has them read again if there were any.</summary>
    public static void LeaveOut(Table table, Column[] used, Column? target, Action readAgain)
    {
        // A grand total shows only once the subtotals are gone.
        const int MostRounds = 3;
        bool isGuessed = table.Reading.Options.SkipFooter is null;
        for (int round = 0; isGuessed && round < MostRounds; round++)
        {
            int[] rows = new SummaryRows(table, used, target).Find(isFirstRound: round == 0);
            if (rows.Length == 0)
            {
                return;
            }

            table.Reading.Note(
                $"Skipped {Printing.Count(rows.Length, "row")} of totals or other summaries of the data, {(rows.Length == 1 ? "at" : "from")} {table.Reading.Place(table.Lines[table.PositionOf(rows[0])])} (ReadOptions.SkipFooter overrides).");
            table.Keep(Enumerable.Range(0, table.Rows).Except(rows));
            readAgain();
        }
    }

    private int[] Find(bool isFirstRound)
    {
        if (columns.Length == 0)
        {
            return [];
        }

        static (int[], double) Surer((int[], double Evidence) first, (int[], double Evidence) second) => first.Evidence >= second.Evidence ? first : second;
        (int[] Rows, double Evidence) below = Block(atEnd: true);
        (int[] rows, double evidence) = below.Evidence >= Sure ? below : Surer(below, Surer(Block(atEnd: false), Subtotals()));
        if (evidence >= Sure)
        {
            return rows;
        }

        int last = table.Rows - 1;
        if (last > 0 && IsLabelled(last) && CannotBeData(last))
        {
            return [.. Enumerable.Range(1, last).Reverse().TakeWhile(row => IsLabelled(row) && CannotBeData(row)).Reverse()];
        }

        // A word such as Total that also occurs further up is a level of a category, and marks no summary.
        bool isOddLast = IsLabelled(last) && table.SummaryLabels.Count(position => position < table.PositionOf(last) - LongestBlock || !table.SummaryLabels.Contains(position + 1)) == 1;
        if (Reading.Model is null && (evidence >= Likely || (isOddLast && isFirstRound)))
        {
            int row = evidence >= Likely ? rows[0] : last;
            Reading.Note($"Kept {Reading.Place(table.Lines[table.PositionOf(row)])} as data. It may be a summary row, but its numbers do not show that for sure (ReadOptions.SkipFooter leaves out last rows).");
        }

        return [];
    }

    private bool IsLabelled(int row) => table.SummaryLabels.Contains(table.PositionOf(row));

    /// <summary>Whether a row lacks its response, or has its label in a column of numbers.</summary>
    private bool CannotBeData(int row) =>
        columns.Index().Any(column => double.IsNaN(values[column.Index][row]) && ((hasTarget && column.Index == 0) || column.Item is { Position: 0, TextCells: > 0 }));

    /// <summary>The rows at one end that best summarize all the others, and the evidence of the surest.</summary>
    private (int[] Rows, double Evidence) Block(bool atEnd)
    {
        (int[] best, double bestTotal, double surest) = ([], 0, 0);
        for (int length = 1; length <= Math.Min(LongestBlock, table.Rows - LeastDataRows); length++)
        {
            Func<int, bool, double> evidenceOf = atEnd ? test.Against(0, table.Rows - length) : test.Against(length, table.Rows);
            double Weigh(int row, bool isSuspect) => evidenceOf(row, isSuspect || IsLabelled(row)) is > 0 and var evidence ? evidence + (IsLabelled(row) ? ForLabel : 0) : 0;
            if (Weigh(atEnd ? table.Rows - length : length - 1, isSuspect: false) < BesideSure)
            {
                continue;
            }

            int[] rows = [.. Enumerable.Range(atEnd ? table.Rows - length : 0, length)];
            double[] weights = Array.ConvertAll(rows, row => Weigh(row, isSuspect: true));
            int[] summaries = [.. rows.Where((row, i) => weights[i] >= BesideSure || IsLabelled(row) || Array.TrueForAll(values, column => double.IsNaN(column[row])))];

            // A row of data beyond a summary counts against it.
            double against = BesideSure * (length - summaries.Length);
            if (weights.Sum() - against > bestTotal)
            {
                (best, bestTotal, surest) = (summaries, weights.Sum() - against, weights.Max() - against);
            }
        }

        return (best, surest);
    }

    /// <summary>The rows that each sum those since the last, if they go on to the table's end.</summary>
    private (int[] Rows, double Evidence) Subtotals()
    {
        // Zeros, small counts and repeated rows often equal the sum so far by chance.
        const int MostFalseAlarms = 50;
        double[] lead = values[0];
        (List<int> rows, double total, double sum, int from, int falseAlarms) = ([], 0, 0, 0, 0);
        for (int row = 0; row < lead.Length && falseAlarms < MostFalseAlarms; row++)
        {
            double error = Math.Abs(lead[row] - sum);
            bool isClose = row > from && error < Math.Sqrt(row - from) && error <= Statistics.LastPlace(lead[row]) * Math.Sqrt(row - from);
            double evidence = isClose ? test.ForSubtotal(from, row) : double.NegativeInfinity;
            if (row - from == 1 ? evidence >= 0 && Array.TrueForAll(values, column => double.IsNaN(column[row]) || column[row] == column[from]) : evidence >= BesideSure)
            {
                rows.Add(row);
                (total, falseAlarms) = row - from > 1 ? (total + evidence, 0) : (total, falseAlarms + 1);
                (sum, from) = (0, row + 1);
            }
            else
            {
                (sum, falseAlarms) = (sum + (double.IsNaN(lead[row]) ? 0 : lead[row]), falseAlarms + (isClose ? 1 : 0));
            }
        }

        const int MostRowsAfter = 3;
        return ([.. rows], rows.Count > 1 && lead.Length - from <= MostRowsAfter ? total : 0);
    }
}
