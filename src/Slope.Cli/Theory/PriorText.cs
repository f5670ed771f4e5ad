namespace Slope.Cli;

/// <summary>Reads the text of --prior.</summary>
internal static class PriorText
{
    public const string Forms = "constant:5, uniform:0,5, normal:0,3, atoms:1@0.3,4@0.7 or sample:FILE";

    /// <summary>The file that the text names, if any.</summary>
    public static string? FileOf(string? text) => text?.Split(':', 2) is ["sample", var path] ? path : null;

    public static Prior Parse(string text, Terminal terminal)
    {
        try
        {
            return text.Split(':', 2) switch
            {
                ["constant", var rest] when Numbers(rest) is [var value] => Prior.Constant(value),
                ["uniform", var rest] when Numbers(rest) is [var low, var high] => Prior.Uniform(low, high),
                ["normal", var rest] when Numbers(rest) is [var mean, var deviation] => Prior.Normal(mean, deviation),
                ["atoms", var rest] => Prior.Atoms(rest.Split(',').Select(Atom)),
                ["sample", { Length: > 0 } path] => Sample(path, terminal),
                _ => throw new FormatException($"'{text}' is not like {Forms}."),
            };
        }
        catch (FormatException failure)
        {
            throw new UsageException($"--prior: {failure.Message}");
        }
    }

    private static double[] Numbers(string text) => [.. text.Split(',').Select(Flags.ParseNumber)];

    private static (double, double) Atom(string text) => text.Split('@') is [var value, var probability]
        ? (Flags.ParseNumber(value), Flags.ParseNumber(probability))
        : throw new FormatException($"'{text}' is not VALUE@PROBABILITY, as in atoms:1@0.3,4@0.7.");

    /// <summary>Numbers apart by lines, spaces or commas. A first line of one word is a heading.</summary>
    private static Prior Sample(string path, Terminal terminal)
    {
        if (!File.Exists(path))
        {
            throw new FormatException($"There is no file '{path}'.");
        }

        var values = new List<double>();
        foreach ((int index, string line) in File.ReadLines(path).Index())
        {
            string[] words = line.Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (index == 0 && words is [var heading] && IsHeading(heading))
            {
                terminal.Note($"The first line of '{path}', '{heading}', is read as a heading.");
                continue;
            }

            try
            {
                values.AddRange(words.Select(Flags.ParseNumber));
            }
            catch (FormatException failure)
            {
                throw new FormatException($"'{path}', line {index + 1}: {failure.Message}", failure);
            }
        }

        int zeros = values.RemoveAll(value => value == 0);
        if (zeros > 0)
        {
            terminal.Note($"Left out {Printing.Count(zeros, "zero")} of '{path}': the prior is the nonzero part, and --epsilon sets its share.");
        }

        return values.Count > 0 ? Prior.Sample(values) : throw new FormatException($"'{path}' holds no nonzero numbers.");
    }

    private static bool IsHeading(string word) =>
        word.TrimStart('"') is [var first, ..] && char.IsLetter(first) && word.ToUpperInvariant() is not ("NA" or "NAN" or "INF" or "INFINITY");
}
