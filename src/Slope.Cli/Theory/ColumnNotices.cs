namespace Slope.Cli;

/// <summary>What a result of the theory assumes of the columns, and the command that assumes less.</summary>
internal static class ColumnNotices
{
    private const string Check = "'slope simulate --columns' measures what a penalty really does on them.";

    /// <summary>A closing line for the summary.</summary>
    public static string Basis(TheorySetting setting, string command) => setting.Columns is { } columns
        ? $"{TheorySummary.Approximation(columns)} {Check}"
        : $"This assumes independent columns, and can be far off on correlated ones. For your own, run 'slope {command} --columns DATA'.";

    /// <summary>Where the theory is known to fail.</summary>
    public static void Warn(Terminal terminal, TheorySetting setting)
    {
        foreach (string sentence in setting.Warnings)
        {
            terminal.Warn($"{sentence} Check with 'slope simulate --columns'.");
        }
    }
}
