namespace Slope.Cli;

/// <summary>Numbers, names and tables as a person reads them.</summary>
internal static class Display
{
    /// <summary>A number to a few significant digits, or a dash where there is none.</summary>
    public static string Number(double? value, int digits = 4) =>
        value is { } number ? Printing.Number(number, digits, exponentFrom: 1e9) : "-";

    public static string Count(long count, string noun) => Printing.Count(count, noun);

    /// <summary>A user's text with control and direction characters spelled out, so that it cannot drive the terminal.</summary>
    public static string Text(string text) => Printing.Plain(text);

    /// <summary>Writes aligned columns: the first to the left, and the others to the right, but for a last one of text.</summary>
    public static void Table(TextWriter output, string[] header, IEnumerable<string[]> rows, bool lastIsText = false)
    {
        string[][] lines = [.. rows.Prepend(header).Select(row => Array.ConvertAll(row, Text))];
        int[] widths = [.. header.Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
        {
            IEnumerable<string> cells = line.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : lastIsText && column == widths.Length - 1 ? cell : cell.PadLeft(widths[column]));
            output.WriteLine($"  {string.Join("  ", cells)}".TrimEnd());
        }
    }
}
