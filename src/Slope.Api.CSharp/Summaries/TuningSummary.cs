using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about cross-validation that ToString, the command line and the reports share. One that does not apply is null.</summary>
internal static class TuningSummary
{
    public const string Dropped = "Some penalties could not be chosen, because their predictions overflow in a fold. Look for rows far outside the others' range.";

    /// <summary>What comes first if the null model is not beaten.</summary>
    public static string? NothingFound(TuneResult? tuning) => tuning is { AgainstNull: Comparison.WithinNoise }
        ? $"{tuning.NothingFound} {(tuning.SelectsAny ? "The selected features may all be chance." : "No feature is selected.")}"
        : null;

    public static string? Unconverged(TuneResult? tuning) =>
        tuning?.UnconvergedFits > 0 ? $"{Count(tuning.UnconvergedFits, "fit")} inside the folds did not converge, so some scores are inexact." : null;

    public static string Smaller(TuneResult tuning, SmallerModel smaller, string metric) =>
        $"A much smaller model is within the noise: {Count(smaller.Model.Support.Count, "feature")}, with {metric} {Number(smaller.Score.Mean)} against {Number(tuning.Best.Mean)}.";

    public static string AgainstLasso(TuneResult tuning) => AgainstLasso(tuning.AgainstLasso, tuning.Best.Mean - tuning.Lasso.Mean, tuning.DifferenceStandardError);

    public static string AgainstLasso(AssessResult result) => AgainstLasso(result.AgainstLasso, result.Difference, result.DifferenceStandardError);

    private static string AgainstLasso(Comparison comparison, double difference, double error)
    {
        string size = $"{Number(Math.Abs(difference), 3)} (paired standard error {Number(error, 2)})";
        return comparison switch
        {
            Comparison.LassoNotTuned => "The lasso was tried only at the listed strengths. Leave out TuneOptions.Lambdas to compare with its best.",
            Comparison.WithinNoise when difference == 0 => "That is a tie with the lasso.",

            // A reader would take two standard errors for significant, so this says why they are not.
            Comparison.WithinNoise when Math.Abs(difference) > 2 * error => $"The difference from the lasso, {size}, is within the noise, given how few folds there are and how many penalties were tried.",
            Comparison.WithinNoise => $"The difference from the lasso, {size}, is within the noise.",
            _ => $"That is {Choices.Spell(comparison)} than the lasso by {size}.",
        };
    }
}
