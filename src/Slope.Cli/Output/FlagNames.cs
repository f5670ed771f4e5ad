using System.Text.RegularExpressions;

namespace Slope.Cli;

/// <summary>
/// Rewrites a library's message for the command line. A library names a setting as it is written in code, so that
/// "Set ReadOptions.Missing = MissingPolicy.Drop" becomes "Give --missing drop".
/// </summary>
internal static partial class FlagNames
{
    /// <summary>The properties whose flag is not their own name in kebab case.</summary>
    private static readonly Dictionary<string, string> Renamed = new()
    {
        [nameof(ReadOptions.Panel)] = "--ld",
        [nameof(ReadOptions.MissingMarkers)] = "--na",
        [nameof(ReadOptions.DecimalMark)] = "--decimal",
        [nameof(ReadOptions.SkipLines)] = "--skip",
        [nameof(ReadOptions.NameSamples)] = "--ids",
        [nameof(ReadOptions.WithoutCovariates)] = "--no-covariates",
        [nameof(TuneOptions.Lambdas)] = "--lambda",
        [nameof(TuneOptions.FoldLabels)] = "--fold-column",
    };

    /// <summary>The methods that messages recommend, and the commands that do the same.</summary>
    private static readonly Dictionary<string, string> Commands = new()
    {
        ["SlopeSelection.Select"] = "'slope select'",
        ["SlopeTheory.Design"] = "'slope design --columns DATA --fdp Q'",
        ["SlopeModel.Save"] = "'slope fit --out'",
    };

    private static readonly Lazy<HashSet<string>> Known = new(() => [.. CommandList.All().SelectMany(command => command.Options).Select(option => option.Name)]);

    /// <summary>A setting that the tool has no flag for keeps its name.</summary>
    public static string Translate(string message) =>
        Commands.Aggregate(
            message.Contains("Options.", StringComparison.Ordinal) ? Setting().Replace(message, AsFlag) : message,
            (text, command) => text.Replace($" {command.Key}", $" {command.Value}", StringComparison.Ordinal));

    private static string AsFlag(Match setting)
    {
        string property = setting.Groups["property"].Value;
        string flag = Renamed.GetValueOrDefault(property) ?? $"--{Kebab(property)}";
        string verb = setting.Groups["verb"].Value switch { "Set " => "Give ", "set " => "give ", _ => "" };
        string value = setting.Groups["value"] is { Success: true } given ? $" {AsArgument(given.Value)}" : "";
        return Known.Value.Contains(flag) ? verb + flag + value : setting.Value;
    }

    private static string AsArgument(string value) => value switch
    {
        "true" => "yes",
        "false" => "no",
        "[]" => "none",
        ['[', .. var only, ']'] => AsArgument(only),
        ['"', .. var text, '"'] => text.Length > 0 && text.All(char.IsLetterOrDigit) ? text : value,
        [>= 'A' and <= 'Z', ..] => Kebab(value.Split('.')[1]),
        _ => value,
    };

    private static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    /// <summary>After a quote, a slash or HTML's markup, the same words are part of a column's or a file's name. The tool has no use for a second way in brackets.</summary>
    [GeneratedRegex("""(?<verb>\b[Ss]et )?(?<![\w'"“;>/\\])[A-Z][a-z]+Options\.(?<property>[A-Z]\w+)( = (?<value>true|false|\d+(\.\d+)?|[A-Z]\w+\.\w+|"[^"]*"|\[("[^"]*")?\]))?( \(or \w+Options\.\w+\))?""")]
    private static partial Regex Setting();
}
