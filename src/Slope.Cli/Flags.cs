using System.CommandLine.Parsing;
using System.Globalization;

namespace Slope.Cli;

/// <summary>Options that read the same in every locale, and whose errors name the option. An absent one is null, or an empty list.</summary>
internal static class Flags
{
    /// <summary>A longer list of choices would not fit on a line of the help beside its option.</summary>
    private const int LongestPlaceholder = 60;

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    /// <summary>An option that may be given several times, with one value each time.</summary>
    public static Option<string[]> Repeated(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder, Arity = ArgumentArity.OneOrMore };

    public static Option<double?> Number(string name, string placeholder, string description) =>
        Parsed<double?>(name, placeholder, description, text => ParseNumber(text));

    /// <summary>A number, or "auto", which reads as NaN.</summary>
    public static Option<double?> NumberOrAuto(string name, string placeholder, string description) =>
        Parsed<double?>(name, placeholder, description, text => text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? double.NaN : ParseNumber(text));

    public static Option<int?> Whole(string name, string placeholder, string description, int least = int.MinValue) =>
        Parsed<int?>(name, placeholder, description, text => ParseWhole(text, least));

    public static Option<double[]?> Numbers(string name, string placeholder, string description) =>
        Parsed<double[]?>(name, placeholder, description, text => [.. text.Split(',').Select(ParseNumber)]);

    public static Option<int[]?> Wholes(string name, string placeholder, string description, int least) =>
        Parsed<int[]?>(name, placeholder, description, text => [.. text.Split(',').Select(part => ParseWhole(part, least))]);

    public static Option<string[]?> Names(string name, string description) =>
        Parsed<string[]?>(name, "A,B", description, text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    /// <summary>A choice among an enum's values, spelled as <see cref="Choices.Spell"/> does. The help lists those that are offered, or all.</summary>
    public static Option<T?> Choice<T>(string name, string description, T[]? offered = null)
        where T : struct, Enum
    {
        Dictionary<string, T> choices = Enum.GetValues<T>().ToDictionary(Choices.Spell, StringComparer.OrdinalIgnoreCase);
        string list = string.Join('|', offered?.Select(Choices.Spell) ?? choices.Keys);
        bool isLong = list.Length > LongestPlaceholder;
        return Parsed<T?>(name, isLong ? "NAME" : list, isLong ? $"{description} One of {list.Replace("|", ", ", StringComparison.Ordinal)}." : description, text =>
            choices.TryGetValue(text, out T choice) ? choice : throw new FormatException($"'{text}' is not one of {string.Join(", ", choices.Keys)}."));
    }

    public static Option<bool> Json() => Switch("--json", "Print one JSON document at full precision.");

    public static Option<int?> Seed() => Whole("--seed", "N", "Seed of the random choices (default 1).");

    public static Option<int?> Threads() => Whole("--threads", "N", "Threads to use (default: all cores). The result is the same.", least: 1);

    /// <summary>The names of those of the options that the command line has.</summary>
    public static IEnumerable<string> Given(ParseResult parsed, params IEnumerable<Symbol> options) =>
        options.Where(option => parsed.GetResult(option) is OptionResult { Implicit: false }).Select(option => option.Name);

    public static IEnumerable<string> Given(ParseResult parsed, IEnumerable<OptionGroup> groups) => Given(parsed, groups.SelectMany(group => group.Options));

    /// <summary>An option whose parser throws <see cref="FormatException"/> for bad text.</summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string description, Func<string, T> parse)
    {
        T? Read(ArgumentResult result)
        {
            try
            {
                return parse(result.Tokens[0].Value);
            }
            catch (FormatException failure)
            {
                result.AddError($"{name}: {failure.Message}");
                return default;
            }
        }

        return new Option<T>(name) { Description = description, HelpName = placeholder, Arity = ArgumentArity.ExactlyOne, CustomParser = Read };
    }

    public static double ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new FormatException($"'{text}' is not a finite number.");

    public static int ParseWhole(string text, int least) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) && value >= least
            ? value
            : throw new FormatException($"'{text}' is not a whole number{(least == int.MinValue ? "" : $" of at least {least}")}.");
}
