namespace Slope.Cli;

/// <summary>Tables on the terminal.</summary>
internal static class Display
{
    /// <summary>Writes aligned columns: the first to the left, and the others to the right, but for a last one of text.</summary>
    public static void Table(TextWriter output, string[] header, IEnumerable<string[]> rows, bool lastIsText = false)
    {
        string[][] lines = [.. rows.Prepend(header).Select(row => Array.ConvertAll(row, Printing.Plain))];
        int[] widths = [.. header.Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
        {
            IEnumerable<string> cells = line.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : lastIsText && column == widths.Length - 1 ? cell : cell.PadLeft(widths[column]));
            output.WriteLine($"  {string.Join("  ", cells)}".TrimEnd());
        }
    }

    /// <summary>Says how many rows a table left out, if it left out any.</summary>
    public static void Omitted(TextWriter output, int rows)
    {
        if (rows > 0)
        {
            output.WriteLine($"  {Printing.AndMore(rows)}; --all or --json lists them.");
        }
    }
}
