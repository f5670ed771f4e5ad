using System.Globalization;

namespace Slope.Reports;

/// <summary>Numbers and names as a page shows them, in any locale.</summary>
internal static class Wording
{
    private const int TickDigits = 10;

    /// <summary>A number to a few significant digits, with a true minus sign. Numbers below a million have no exponent for being large.</summary>
    public static string Number(double? value, int digits = 3) =>
        value is { } number && double.IsFinite(number) ? ShortExponents(Printing.Number(number, digits, exponentFrom: 1e6)).Replace('-', '−') : "–";

    /// <summary>A text with 1e+06 as 1e6, and 1e-07 as 1e−7.</summary>
    public static string ShortExponents(string text) => text.Replace("e+0", "e").Replace("e+", "e").Replace("e-0", "e−");

    /// <summary>A round number in full: the fewest digits that give it back, but for rounding.</summary>
    public static string Tick(double value) =>
        Number(value, Enumerable.Range(1, TickDigits).First(digits => Rounded(value, digits) == Rounded(value, TickDigits)));

    public static string Percent(double share) => $"{Number(Math.Round(100 * share, 1))}%";

    public static string Whole(long count) => Printing.Whole(count);

    public static string Count(long count, string noun) => Printing.Count(count, noun);

    public static string Name(Metric metric) => metric switch
    {
        Metric.Mse => "mean squared error",
        Metric.Mae => "mean absolute error",
        Metric.Deviance => "mean deviance",
        Metric.Accuracy => "accuracy",
        Metric.Auc => "AUC",
        _ => "concordance",
    };

    public static string Name(PenaltyKind kind) => kind switch
    {
        PenaltyKind.TwoLevel => "2-level SLOPE",
        PenaltyKind.Lasso => "lasso",
        PenaltyKind.Bh => "BH SLOPE",
        PenaltyKind.Gaussian => "Gaussian-shape SLOPE",
        PenaltyKind.Uniform => "uniform SLOPE",
        PenaltyKind.Oscar => "OSCAR",
        PenaltyKind.Levels => "K-level SLOPE",
        _ => "custom SLOPE",
    };

    /// <summary>A penalty's shape and ridge, without its strength.</summary>
    public static string Shape(Penalty penalty) =>
        penalty.IsRidgeAlone ? $"ridge {Number(penalty.Ridge)} alone" : Levels(penalty) + (penalty.Ridge > 0 ? $" with ridge {Number(penalty.Ridge)}" : "");

    /// <summary>The same within a sentence.</summary>
    public static string Phrase(Penalty penalty) => (penalty.Kind == PenaltyKind.Lasso && !penalty.IsRidgeAlone ? "the " : "") + Shape(penalty);

    private static string Levels(Penalty penalty) => Name(penalty.Kind) + penalty switch
    {
        { Split.Count: { } top } => $" (ratio {Number(penalty.Ratio)}, top {Whole(top)})",
        { Split.Share: { } share } => $" (ratio {Number(penalty.Ratio)}, split {Number(share)})",
        { Q: { } q } => $" (q {Number(q)})",
        _ => "",
    };

    /// <summary>A penalty, to open a sentence with.</summary>
    public static string Subject(Penalty penalty)
    {
        string shape = Phrase(penalty);
        return $"{char.ToUpperInvariant(shape[0])}{shape[1..]}{(penalty.IsRidgeAlone ? "" : $" at λ = {Number(penalty.Lambda)}")}";
    }

    private static double Rounded(double value, int digits) => double.Parse(value.ToString($"g{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
