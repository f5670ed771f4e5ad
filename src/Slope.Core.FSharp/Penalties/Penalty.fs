namespace Slope.Core

open System
open Slope.Core.Numerics
open Slope.Core.Penalties

/// A sorted-L1 penalty Σ λᵢ·|b|₍ᵢ₎: a valid shape times a strength, and any ridge. The Penalty module builds one.
[<StructuredFormatDisplay("{Printed}")>]
type Penalty =
    internal
    | PenaltyOf of lambda: float * shape: Shape * ridge: float

    /// The strength. For two levels it is λ₁.
    member this.Lambda: float =
        match this with
        | PenaltyOf(lambda, _, _) -> lambda

    /// The weights before the strength multiplies them.
    member this.Shape: Shape =
        match this with
        | PenaltyOf(_, shape, _) -> shape

    /// The G of the squared term (G/2)·‖b‖². It is 0 unless `Penalty.withRidge` sets it.
    member this.Ridge: float =
        match this with
        | PenaltyOf(_, _, ridge) -> ridge

    member internal this.Printed: string =
        let size (split: Split) : string =
            match split with
            | Split.Top count -> $"top {count}"
            | Split.Fraction share -> $"split {Summary.number share}"

        let kind, details =
            match this.Shape with
            | Shape.Lasso -> "lasso", ""
            | Shape.TwoLevel(ratio, split) -> "two-level", $", ratio {Summary.number ratio}, {size split}"
            | Shape.Levels(levels, _) -> $"{levels.Length + 1} levels", ""
            | Shape.Bh q -> "BH", $", q {Summary.number q}"
            | Shape.Gaussian(q, _) -> "Gaussian", $", q {Summary.number q}"
            | Shape.Uniform -> "uniform", ""
            | Shape.Oscar(theta1, theta2) -> "OSCAR", $", theta {Summary.number theta1} and {Summary.number theta2}"
            | Shape.Custom weights -> $"{weights.Length} custom weights", ""

        let ridge =
            if this.Ridge > 0.0 then
                $", ridge {Summary.number this.Ridge}"
            else
                ""

        $"{kind}, lambda {Summary.number this.Lambda}{details}{ridge}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds penalties, and applies them to vectors.
[<RequireQualifiedAccess>]
module Penalty =
    /// A penalty without a ridge, from values that the caller knows to be valid.
    let internal unchecked (lambda: float) (shape: Shape) : Penalty = PenaltyOf(lambda, shape, 0.0)

    /// The same shape and ridge at another λ, which the caller knows to be valid.
    let internal withLambda (lambda: float) (penalty: Penalty) : Penalty =
        PenaltyOf(lambda, penalty.Shape, penalty.Ridge)

    /// A shape at a strength. A strength of 0 is no penalty.
    let create (lambda: float) (shape: Shape) : Result<Penalty, SlopeError> =
        result {
            do! requireNonNegative "lambda" "The strength lambda" lambda

            do! ShapeChecks.check shape
            return unchecked lambda shape
        }

    let internal checkRidge (ridge: float) : Result<unit, SlopeError> =
        require
            (ridge = 0.0 || (ridge >= 1e-100 && ridge <= 1e100))
            "ridge"
            $"The ridge must be 0, or from 1e-100 to 1e100, but it is {show ridge}."

    /// Adds (ridge/2)·‖b‖² over the penalized, standardized coefficients. With the lasso that is the elastic net, and at
    /// a strength of 0 it is ridge regression.
    let withRidge (ridge: float) (penalty: Penalty) : Result<Penalty, SlopeError> =
        checkRidge ridge
        |> Result.map (fun () -> PenaltyOf(penalty.Lambda, penalty.Shape, ridge))

    let internal requireNoRidge (subject: string) (penalty: Penalty) : Result<unit, SlopeError> =
        require (penalty.Ridge = 0.0) "penalty" $"{subject} covers the sorted-L1 penalty only, so the ridge must be 0."

    /// The paper's ⟨λ₁, λ₂; s⟩: λ₁ on the largest coefficients, and λ₂ on the rest.
    let twoLevel (lambda1: float) (lambda2: float) (split: Split) : Result<Penalty, SlopeError> =
        result {
            do! requireNonNegative "lambda1" "lambda1" lambda1

            do!
                require
                    (lambda2 >= 0.0 && lambda2 <= lambda1)
                    "lambda2"
                    $"lambda2 must be from 0 to lambda1 = {show lambda1}, but it is {show lambda2}."

            return! create lambda1 (Shape.TwoLevel((if lambda1 > 0.0 then lambda2 / lambda1 else 1.0), split))
        }

    /// λ₁ ≥ … ≥ λₚ for p coefficients.
    let weights (count: int) (penalty: Penalty) : Result<float[], SlopeError> =
        result {
            do! require (count >= 0) "count" $"The number of coefficients is {count}."
            let! weights = Weights.ofShape None count penalty.Shape
            return Array.init count (fun rank -> penalty.Lambda * Weights.at weights rank)
        }

    /// The shape's weights for a vector, whose values must be finite.
    let private weightsFor
        (penalty: Penalty)
        (argument: string)
        (values: ReadOnlySpan<float>)
        : Result<Weights, SlopeError> =
        if Double.IsFinite(Kernels.largestMagnitude values) then
            Weights.ofShape None values.Length penalty.Shape
        else
            invalid argument $"The {argument} must be finite."

    /// Divides by 1 + step·ridge. The proximal operator of a norm plus a ridge is that of the norm, followed by this.
    let internal proxRidge (penalty: Penalty) (step: float) (values: Span<float>) : unit =
        if penalty.Ridge > 0.0 then
            for i in 0 .. values.Length - 1 do
                values[i] <- values[i] / (1.0 + step * penalty.Ridge)

    /// The proximal operator of step × the penalty, into a span of the input's length that may be the input.
    /// Two levels and the lasso allocate nothing.
    let proxInto
        (penalty: Penalty)
        (step: float)
        (input: ReadOnlySpan<float>)
        (destination: Span<float>)
        : Result<unit, SlopeError> =
        let strength = step * penalty.Lambda
        let written: ReadOnlySpan<float> = Span.op_Implicit destination

        if destination.Length <> input.Length then
            invalid "destination" $"The destination has {destination.Length} values, but the input has {input.Length}."
        elif input.Overlaps written && not (ReadOnlySpan.op_Equality (input, written)) then
            invalid "destination" "The destination must be the input itself, or apart from it."
        elif not (step >= 0.0 && Double.IsFinite strength) then
            invalid "step" $"The step must be finite and not negative, but it is {show step}."
        else
            match weightsFor penalty "input" input with
            | Ok weights ->
                SortedL1.prox weights strength input destination
                proxRidge penalty step destination
                Ok()
            | Error error -> Error error

    /// The b that minimizes ‖b − input‖²/2 plus the penalty.
    let prox (penalty: Penalty) (input: float[]) : Result<float[], SlopeError> =
        let output = Array.zeroCreate input.Length

        proxInto penalty 1.0 (ReadOnlySpan input) (Span output)
        |> Result.map (fun () -> output)

    /// Σ λᵢ·|b|₍ᵢ₎, without any ridge.
    let norm (penalty: Penalty) (values: ReadOnlySpan<float>) : Result<float, SlopeError> =
        match weightsFor penalty "values" values with
        | Ok weights -> Ok(penalty.Lambda * SortedL1.norm weights values)
        | Error error -> Error error

    /// The largest, over m, of (the sum of the m largest magnitudes)/(λ₁ + … + λₘ).
    let dualNorm (penalty: Penalty) (values: ReadOnlySpan<float>) : Result<float, SlopeError> =
        match weightsFor penalty "values" values with
        | Ok weights when penalty.Lambda * Weights.at weights 0 = 0.0 ->
            invalid "penalty" "A penalty of zero has no dual norm."
        | Ok weights -> Ok(SortedL1.dualNorm weights 0.0 values / penalty.Lambda)
        | Error error -> Error error

    /// `norm` for an array, which can be piped, unlike a span.
    let normOf (penalty: Penalty) (values: float[]) : Result<float, SlopeError> = norm penalty (ReadOnlySpan values)

    /// `dualNorm` of an array.
    let dualNormOf (penalty: Penalty) (values: float[]) : Result<float, SlopeError> =
        dualNorm penalty (ReadOnlySpan values)
