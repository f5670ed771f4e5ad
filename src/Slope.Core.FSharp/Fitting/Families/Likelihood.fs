namespace Slope.Core

open System

/// An exponential family with its canonical link. A vector over rows holds one output after another: row i of
/// output k is at k·n + i.
type internal ILikelihood =
    /// The linear predictors of a row: one, or one for each class.
    abstract Outputs: int

    /// What the means aim at, for each row and output.
    abstract Targets: response: float[] -> float[]

    /// The linear predictor whose mean is this.
    abstract Link: mean: float -> float

    abstract Means: linear: float[] * means: float[] -> unit

    /// Σ wᵢ·KL(targetᵢ ‖ the mean at ηᵢ). At the response it is the loss, half of the mean deviance. At a dual point
    /// it is the loss's share of the duality gap.
    abstract Divergence: weights: float[] * targets: float[] * linear: float[] -> float

    /// Adds the loss's Hessian in η at these means, times its first argument, to its second.
    abstract Hessian: weights: float[] * means: float[] -> Action<float[], float[]>

module internal Likelihood =
    /// Keeps Newton's steps finite where a fitted mean is at the edge of its range.
    [<Literal>]
    let LeastVariance = 1e-16

    /// x·ln x, which is 0 at 0.
    let entropyTerm (x: float) : float = if x > 0.0 then x * log x else 0.0

    /// ln(1 + x), accurate for small x: the quotient undoes the rounding of the sum.
    let logOnePlus (x: float) : float =
        let sum = 1.0 + x
        if sum = 1.0 then x else log sum * x / (sum - 1.0)

    /// The Hessian of a family with one output, from the variance at each mean.
    let inline diagonal
        ([<InlineIfLambda>] variance: float -> float)
        (weights: float[])
        (means: float[])
        : Action<float[], float[]> =
        let entries = GC.AllocateUninitializedArray<float> weights.Length

        for row in 0 .. entries.Length - 1 do
            entries[row] <- weights[row] * max LeastVariance (variance means[row])

        Action<float[], float[]>(fun change image ->
            Kernels.addProduct (ReadOnlySpan entries) (ReadOnlySpan change) (Span image))
