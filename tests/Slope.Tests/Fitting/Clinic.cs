using System.Globalization;

namespace Slope.Tests.Fitting;

/// <summary>A simulated table of 240 patients, with an age, a dose and a grade, and a response of each kind.</summary>
internal static class Clinic
{
    private static readonly string[] Others = ["site", "entry", "time", "status", "case", "visits", "y1", "y2"];

    public static string File { get; } = Path.Combine(AppContext.BaseDirectory, "Files", "Cases", "clinic.csv");

    public static string Saved(string name) => Path.Combine(AppContext.BaseDirectory, "Fitting", "Saved", $"{name}.json");

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Runs a command on the table, ignoring the responses and roles that it does not name.</summary>
    public static Tool Run(string command, string options, params string[] more) =>
        Tool.Run([command, File, "--ignore", string.Join(',', Others.Except(options.Split(' ', ','))), .. options.Split(' '), .. more]);
}
