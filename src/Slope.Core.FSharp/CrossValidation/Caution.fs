namespace Slope.Core

/// A reason to doubt the outcome of cross-validation. Rows and columns are counted from 0.
[<RequireQualifiedAccess>]
type Caution =
    /// One row dominates the held-out scores, because its value in a column is far outside the other rows'.
    | WildFeature of row: int * column: int
    /// The same for its response.
    | WildResponse of row: int
    /// The same for its offset.
    | WildOffset of row: int
    /// The residuals of neighbouring rows in different folds have this correlation, so the scores are too good.
    | AlikeNeighbours of correlation: float
    /// This many folds hold one class only, or no comparable pair, so they have no AUC or concordance and were not scored.
    | UnscoredFolds of count: int
    /// A relaxed fit was asked for, but the chosen penalty has none in some fold. The fit and its score are not relaxed.
    | NotRelaxed
