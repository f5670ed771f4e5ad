namespace Slope.Cli;

/// <summary>Lays out the parts of a help page in 80 columns, the same on a terminal and in a pipe.</summary>
internal sealed class HelpWriter(TextWriter output)
{
    public const int Width = 80;

    private const string Indent = "  ";
    private const string Continued = " \\";

    public void Paragraph(string text) => Wrap(text.Split(' '), "", "");

    public void Heading(string text) => output.WriteLine($"\n{text}");

    /// <summary>A label, and its description from a column on. A label that reaches that column has a line of its own.</summary>
    public void Row(string label, string description, int column)
    {
        string lead = Indent + label + Indent;
        if (lead.Length > column)
        {
            output.WriteLine(lead.TrimEnd());
            lead = "";
        }

        Wrap(description.Split(' '), lead.PadRight(column), new string(' ', column));
    }

    /// <summary>A long command line breaks before an option, with the shell's backslash, so that it can be pasted.</summary>
    public void Example(Example example)
    {
        Wrap(example.Job.Split(' '), $"{Indent}# ", $"{Indent}# ");
        string[] parts = $"slope {example.Line}".Replace(" --", "\n--", StringComparison.Ordinal).Split('\n');
        Wrap(parts, Indent, Indent + Indent + Indent, Continued);
    }

    public void Blank() => output.WriteLine();

    private void Wrap(string[] words, string firstLead, string laterLead, string lineEnd = "")
    {
        string line = firstLead + words[0];
        for (int next = 1; next < words.Length; next++)
        {
            int room = Width - (next < words.Length - 1 ? lineEnd.Length : 0);
            if (line.Length + 1 + words[next].Length <= room)
            {
                line += $" {words[next]}";
            }
            else
            {
                output.WriteLine(line + lineEnd);
                line = laterLead + words[next];
            }
        }

        output.WriteLine(line);
    }
}
