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
        /// The number of folds. They are random and stratified for classes and events, or stretches of time for rows in order.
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

/// How one penalty did on held-out rows.
[<StructuredFormatDisplay("{Printed}")>]
type Score =
    {
        /// The penalty.
        Penalty: Penalty
        /// The mean over the folds, each weighted by its rows.
        Mean: float
        /// The standard error of that mean.
        StandardError: float
        /// The score in each fold.
        Folds: float[]
        /// The mean number of nonzero coefficients in the folds' fits.
        Nonzeros: float
    }

    member internal this.Printed: string =
        $"{Summary.withError this.Mean this.StandardError} at {this.Penalty}, with {Summary.number this.Nonzeros} nonzeros"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The outcome of cross-validation.
[<StructuredFormatDisplay("{Printed}")>]
type Tuned =
    {
        /// The fit to all rows at the chosen penalty.
        Fit: Fit
        /// The chosen penalty's score.
        Best: Score
        /// The fit to all rows of the lasso that the same rule chooses, from the same strengths if they are listed.
        LassoFit: Fit
        /// That lasso's score, on the same folds.
        Lasso: Score
        /// The standard error of the difference between the two scores, paired by fold.
        DifferenceError: float
        /// Whether the two scores differ by more than noise: by a paired t-test at 5%, and, because the best of many
        /// scores flatters, also by more than the chosen score's own standard error. Two equal models never differ.
        DiffersFromLasso: bool
        /// Every penalty that all folds scored, shape by shape with falling strength.
        Surface: Score[]
        /// The metric.
        Metric: Metric
        /// The fold of each row, from 0; −1 for a row that was never held out, such as one of weight zero.
        FoldOf: int[]
        /// How many fits inside the folds fell short of their tolerance.
        Unconverged: int
        /// How many penalties were tried, but had no finite fit or score in some fold.
        Dropped: int
    }

    /// A table of the chosen score, the lasso's and any others.
    member internal this.Scores(others: (string * Score) seq) : string seq =
        let row (name: string, score: Score) : string[] =
            [| name; Summary.number score.Mean; Summary.rough score.StandardError |]

        Summary.table
            [
                [|
                    $"{this.Best.Folds.Length}-fold cross-validation"
                    (string this.Metric).ToLowerInvariant()
                    "std. error"
                |]
                yield!
                    Seq.map
                        row
                        [
                            $"chosen of {this.Surface.Length}", this.Best
                            "lasso", this.Lasso
                            yield! others
                        ]
            ]

    member internal this.Printed: string =
        Summary.lines
            [
                string this.Fit
                yield! this.Scores []
                if this.DiffersFromLasso then
                    "The two differ by more than the noise."
                else
                    "The difference is within the noise."
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed
