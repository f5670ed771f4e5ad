namespace Slope.Core

/// What scores predictions of held-out rows. Row weights count in each.
[<RequireQualifiedAccess>]
type Metric =
    /// The mean squared error of the means or probabilities.
    | Mse
    /// Their mean absolute error.
    | Mae
    /// The mean deviance.
    | Deviance
    /// The share of rows whose likeliest class is right. Higher is better.
    | Accuracy
    /// The area under the ROC curve; for several classes, the mean of each against the rest. Higher is better.
    | Auc
    /// For a Cox model: the share of comparable pairs whose earlier event has the higher risk. Higher is better.
    | Concordance

    member internal this.Name: string =
        match this with
        | Mse -> "mse"
        | Mae -> "mae"
        | Deviance -> "deviance"
        | Accuracy -> "accuracy"
        | Auc -> "auc"
        | Concordance -> "concordance"

/// The ridges that cross-validation tries with each shape.
[<RequireQualifiedAccess>]
type Ridges =
    /// These. An empty list is no ridge, except that a blend has its own.
    | Given of ridges: float list
    /// A default grid, and ridge regression itself.
    | Auto

/// Which candidate cross-validation chooses.
[<RequireQualifiedAccess>]
type Rule =
    /// The one with the best score.
    | Min
    /// The one with the fewest features among those within one standard error of the best.
    | OneStandardError
    /// A weighted mean of the best fits of several shapes, for prediction.
    | Blend

/// What cross-validation searches, and how. An empty list asks for the default grid. Start from Default.
type TuningSettings =
    {
        /// A shape of which only the strength is tuned. None tunes two levels.
        Shape: Shape option
        /// The strengths.
        Lambdas: float list
        /// The ratios λ₂/λ₁. If there is just one, the lasso is scored but cannot be chosen.
        Ratios: float list
        /// How many coefficients take λ₁.
        Splits: Split list
        /// The number of folds. They are random and stratified for classes and events, or blocks of time for rows in order.
        Folds: int
        /// A fold label for each row, in place of random folds.
        FoldOf: int[] option
        /// None is the MSE for least squares, and the deviance otherwise.
        Metric: Metric option
        /// Which candidate is chosen.
        Rule: Rule
        /// The seed of the random folds.
        Seed: int
    }

    /// Five folds over strength, ratio and top.
    static member Default: TuningSettings =
        {
            Shape = None
            Lambdas = []
            Ratios = []
            Splits = []
            Folds = 5
            FoldOf = None
            Metric = None
            Rule = Rule.Min
            Seed = 1
        }
