namespace Slope;

/// <summary>The paper's MSE study, in the order of its panels (a) to (h).</summary>
/// <param name="Size">Its size.</param>
/// <param name="Panels">The eight settings.</param>
/// <param name="UnconvergedFits">How many of the chosen fits missed the study's duality gap.</param>
/// <param name="ReusedCells">How many cells were read from the folder, not computed.</param>
internal sealed record MseStudyResult(MseStudySize Size, IReadOnlyList<MsePanel> Panels, int UnconvergedFits, int ReusedCells);

/// <summary>One setting of design and prior.</summary>
/// <param name="Design">The entries and their correlation.</param>
/// <param name="IsTied">Whether the nonzero coefficients are all 5, not uniform from 0 to 5.</param>
/// <param name="Curves">The lasso, two levels, the uniform shape and BH with q = 0.5.</param>
internal sealed record MsePanel(RandomDesign Design, bool IsTied, IReadOnlyList<MseCurve> Curves);

/// <summary>One penalty's least MSE at each σ.</summary>
internal sealed record MseCurve(PenaltyKind Penalty, IReadOnlyList<MsePoint> Points);

/// <summary>The least MSE at one σ, with the penalty chosen anew in each run.</summary>
/// <param name="Sigma">The noise level.</param>
/// <param name="Mean">The mean of the runs.</param>
/// <param name="StandardDeviation">The standard deviation between the runs.</param>
/// <param name="Theory">The least MSE in the limit, or null unless the entries are independent and Gaussian.</param>
/// <param name="Runs">The value in each run. All penalties see the same problems, so their differences pair up.</param>
internal sealed record MsePoint(double Sigma, double Mean, double StandardDeviation, double? Theory, IReadOnlyList<double> Runs);
