namespace Slope.Core.Families

open System
open Slope.Core.Numerics

/// A loss's Hessian in the linear predictors.
[<NoComparison; NoEquality>]
type internal RowHessian =
    {
        /// Apply(v, target) adds the Hessian times v to the target.
        Apply: Action<float[], float[]>
        /// With one output: the Hessian's diagonal, if it has no other entries, or else a diagonal matrix that bounds
        /// it from above closely enough for coordinate descent.
        Diagonal: float[] option
    }

/// A convex loss of the linear predictors of fixed rows, at the point that it was last moved to. It need not be a sum
/// over the rows. A vector over rows holds one output after another: row i of output k is at k·n + i.
type internal ILikelihood =
    /// Moves to these linear predictors, and returns half of the mean deviance. It writes the residuals r, for which
    /// ∂loss/∂ηᵢ = −wᵢ·rᵢ.
    abstract MoveTo: linear: float[] * residuals: float[] -> float

    abstract Hessian: unit -> RowHessian

    /// The loss's part of the duality gap, or a bound on it, when the dual point is the residual times `shrink`.
    abstract Divergence: shrink: float -> float

    /// The size of the loss's terms, which sets its rounding error. For least squares it is the targets' mean square.
    abstract Scale: float

/// Scores predictions of some held-out rows.
type internal IScorer =
    /// The rows whose linear predictors it needs. The held-out ones come first.
    abstract Rows: int[]

    /// Each held-out row's deviance.
    abstract Deviances: linear: float[] -> float[]

    /// Each held-out row's observed minus its expected response, one output after another.
    abstract Residuals: linear: float[] -> float[]

module internal Likelihood =
    /// Keeps Newton's steps finite where a fitted mean is at the edge of its range.
    [<Literal>]
    let LeastVariance = 1e-16

    /// Below this, three terms of the exponential's series are more accurate than the exponential.
    [<Literal>]
    let private SeriesLimit = 1e-3

    /// x·ln x, which is 0 at 0.
    let entropyTerm (x: float) : float = if x > 0.0 then x * log x else 0.0

    /// ln(1 + x), accurate for small x: the quotient undoes the rounding of the sum.
    let logOnePlus (x: float) : float =
        let sum = 1.0 + x
        if sum = 1.0 then x else log sum * x / (sum - 1.0)

    /// e^d − 1 − d, accurate for small d.
    let expRemainder (d: float) : float =
        if abs d < SeriesLimit then
            0.5 * d * d * (1.0 + d / 3.0 + d * d / 12.0)
        else
            exp d - 1.0 - d

    /// The generalized Kullback–Leibler divergence a·ln(a/b) − a + b, for a ≥ 0 and b ≥ 0.
    let relativeEntropy (a: float) (b: float) : float =
        if a > 0.0 then a * expRemainder (log (b / a)) else b

    /// Σ wᵢ·termᵢ over the rows that have any weight.
    let inline sumOver (weights: float[]) ([<InlineIfLambda>] term: int -> float) : float =
        let mutable sum = 0.0

        for row in 0 .. weights.Length - 1 do
            if weights[row] > 0.0 then
                sum <- sum + weights[row] * term row

        sum

    /// A diagonal Hessian, from each row's second derivative.
    let inline diagonal (weights: float[]) ([<InlineIfLambda>] curvature: int -> float) : RowHessian =
        let entries = Array.zeroCreate<float> weights.Length

        for row in 0 .. entries.Length - 1 do
            if weights[row] > 0.0 then
                entries[row] <- weights[row] * max LeastVariance (curvature row)

        let apply (change: float[]) (image: float[]) : unit =
            Kernels.addProduct (ReadOnlySpan entries) (ReadOnlySpan change) (Span(image, 0, entries.Length))

        {
            Apply = Action<float[], float[]> apply
            Diagonal = Some entries
        }
