namespace Slope.Cli;

/// <summary>The command line, quoted so that a POSIX shell runs it again as it was.</summary>
internal static class CommandText
{
    private const string Plain = "-_.,:/@+=%";

    public static string Of(ParseResult parsed) => string.Join(' ', parsed.Tokens.Select(token => Quoted(token.Value)).Prepend("slope"));

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || Plain.Contains(letter)) ? word : $"'{word.Replace("'", @"'\''")}'";
}
