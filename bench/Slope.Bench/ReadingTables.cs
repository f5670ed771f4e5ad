using System.Globalization;
using System.Text;
using nietras.SeparatedValues;
using Slope.Data;
using static Slope.Bench.Table;

namespace Slope.Bench;

/// <summary>Slope's splitter beside Sep, and the growth of reading with size.</summary>
/// <remarks>
/// The manual's figure for reading is apart from these tables. It is the median of three cold processes, on this file:
/// <code>
/// awk -v n=7100 -v p=4088 'BEGIN { printf "y"; for (j = 1; j &lt;= p; j++) printf ",x%d", j
///   for (i = 0; i &lt; n; i++) { printf "\n%d", i; for (j = 1; j &lt;= p; j++) printf ",%.15f", rand() * 10 } }'
/// </code>
/// </remarks>
internal static class ReadingTables
{
    private static readonly ReadOptions Options = new() { Target = "c0" };

    public static void Splitter(Setup setup)
    {
        Start("Delimited text in memory, one thread", "table", "split: Slope", "Sep", "Sep ÷ Slope", "split and parse: Slope", "Sep", "Sep ÷ Slope", "DataFile.Read");
        foreach ((int rows, int columns) in new[] { (200, 20_000), (200_000, 20) })
        {
            byte[] text = Text(rows, columns);
            List<string> cells = [$"{rows:N0} × {columns:N0}"];
            foreach (bool parses in new[] { false, true })
            {
                (double ours, double theirs) = (0, 0);
                (double slope, double sep) = (setup.Clock.Seconds(() => ours = BySlope(text, parses)), setup.Clock.Seconds(() => theirs = BySep(text, parses)));
                cells.AddRange(ours == theirs ? [Time(slope), Time(sep), Ratio(sep / slope)] : throw new InvalidOperationException("The two readers disagree."));
            }

            Row([.. cells, Time(setup.Clock.Seconds(() => DataFile.Read(new MemoryStream(text), Options)))]);
        }
    }

    public static void Growth(Setup setup)
    {
        Start("Reading ten times as much", "table", "time", "ten times", "ratio", "ratio of memory allocated");
        (string Name, byte[] Usual, byte[] Larger, ReadOptions Options)[] pairs =
        [
            ("rows, from 200 × 2,000", Text(200, 2_000), Text(2_000, 2_000), Options),
            ("samples, from 2,000 genes × 200", Text(2_000, 200), Text(2_000, 2_000), Options with { Target = "r0", Transpose = true }),
            ("genes, from 2,000 genes × 200", Text(2_000, 200), Text(20_000, 200), Options with { Target = "r0", Transpose = true }),
        ];
        foreach ((string name, byte[] usual, byte[] larger, ReadOptions options) in pairs)
        {
            (double Seconds, double Bytes) Cost(byte[] text)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                DataFile.Read(new MemoryStream(text), options);
                long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
                return (setup.Clock.Seconds(() => DataFile.Read(new MemoryStream(text), options)), bytes);
            }

            ((double seconds, double bytes), (double moreSeconds, double moreBytes)) = (Cost(usual), Cost(larger));
            Row(name, Time(seconds), Time(moreSeconds), Ratio(moreSeconds / seconds), Ratio(moreBytes / bytes));
        }
    }

    /// <summary>Labelled rows of numbers with six decimals.</summary>
    private static byte[] Text(int rows, int columns)
    {
        var random = new Random(1);
        var text = new StringBuilder(string.Concat(Enumerable.Range(0, columns).Select(column => $",c{column}")));
        for (int row = 0; row < rows; row++)
        {
            text.Append(CultureInfo.InvariantCulture, $"\nr{row}");
            for (int column = 0; column < columns; column++)
            {
                text.Append(CultureInfo.InvariantCulture, $",{(random.NextDouble() * 20) - 10:F6}");
            }
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    /// <summary>The sum of the cells' values, or of their lengths.</summary>
    private static double BySlope(byte[] text, bool parses)
    {
        using var reading = new Reading("text", null, null, CancellationToken.None);
        var reader = new RecordReader(reading, new MemoryStream(text));
        double sum = 0;
        for (reader.Restart((byte)',', skippedLines: 1); reader.Next();)
        {
            for (int cell = 1, count = reader.Count; cell < count; cell++)
            {
                sum += parses ? reading.Cells.Read(reader[cell]).Value : reader[cell].Length;
            }
        }

        return sum;
    }

    private static double BySep(byte[] text, bool parses)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).From(text);
        double sum = 0;
        foreach (SepReader.Row row in reader)
        {
            for (int cell = 1, count = row.ColCount; cell < count; cell++)
            {
                sum += parses ? row[cell].Parse<double>() : row[cell].Span.Length;
            }
        }

        return sum;
    }
}
