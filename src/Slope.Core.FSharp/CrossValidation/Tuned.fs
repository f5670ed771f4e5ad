namespace Slope.Core

module internal ScoreTable =
    /// Each row has a name, a score and its standard error.
    let format (title: string) (metric: Metric) (rows: (string * float * float) list) : string seq =
        Summary.table
            [
                [| title; metric.Name; "std. error" |]
                for name, mean, error in rows do
                    [| name; Summary.number mean; Summary.rough error |]
            ]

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

/// One of the fits whose weighted mean is a blend.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type WeightedFit internal (weight: float, fit: Fit) =
    /// Its share of the blend. The weights add up to 1.
    member _.Weight: float = weight

    /// Its own fit to all rows, with its certificate.
    member _.Fit: Fit = fit

    member internal _.Printed: string = $"{Summary.percent weight} of: {fit}"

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
        /// scores is optimistically biased, also by more than its own standard error. Two equal models never differ.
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
    member internal this.Scores(others: (string * Score) list) : string seq =
        [ $"chosen of {this.Surface.Length}", this.Best; "lasso", this.Lasso ] @ others
        |> List.map (fun (name, score) -> name, score.Mean, score.StandardError)
        |> ScoreTable.format $"{this.Best.Folds.Length}-fold cross-validation" this.Metric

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
