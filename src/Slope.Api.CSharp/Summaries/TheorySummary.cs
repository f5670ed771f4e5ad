using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about predictions, designs and simulations that the command line and the reports share.</summary>
internal static class TheorySummary
{
    public const string NoLasso = "No lasso reaches this goal.";

    public const string OwnFit = "The rates are those of the fit to this response. They are means over draws of the learned signal, and the range holds 90% of the draws.";

    /// <summary>For a design that turned out to be the lasso.</summary>
    public static string NoGain(PenaltyDesign design) => design.Observed is null
        ? "Two levels gain nothing here: the best of them is the lasso."
        : "Two levels gain nothing here beyond the noise of the runs, so the design is the lasso.";

    public static string LassoLimit(double? limit, bool isOverAllPriors) => limit is null
        ? "The lasso's TPP has no limit below 1 here."
        : $"The lasso stops at a TPP of {Number(limit)}{(isOverAllPriors ? ", the Donoho-Tanner limit" : " for this prior")}.";

    public static string Approximation(GivenColumns columns) => $"This is an approximation from the {(columns.IsEstimated ? "estimated " : "")}eigenvalues of these columns.";

    public static string Range(SimulatedQuantity quantity) => $"{Number(quantity.Range.Lower, 2)} to {Number(quantity.Range.Upper, 2)}";

    public static string Unconverged(SimulationResult result) => $"The fit did not converge in {Count(result.UnconvergedRuns, "run")}, so the observed figures are inexact.";
}
