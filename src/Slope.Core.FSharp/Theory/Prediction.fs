namespace Slope.Core.Theory

open System
open Slope.Core

/// What a penalty does in a setting, as n and p grow.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type Prediction =
    {
        /// τ, the effective noise: on the paper's scale, the estimate is distributed as τ·η(Π/τ + Z).
        Tau: float
        /// α₁, the largest normalized level.
        Alpha1: float
        /// α₂, the smallest normalized level.
        Alpha2: float
        /// λ₁, the largest level, in the setting's units.
        Lambda1: float
        /// λ₂, the smallest level, in the setting's units.
        Lambda2: float
        /// s, the share of the coefficients that take λ₁. None for more than two levels.
        Split: float option
        /// h on the normalized scale, or 0 if no magnitude is shared. None for more than two levels.
        SharedMagnitude: float option
        /// The normalized size below which an observation is estimated as zero.
        ZeroThreshold: float
        /// The share of the nonzero coefficients that are selected.
        Tpp: float
        /// The share of the selected coefficients that are truly zero.
        Fdp: float
        /// The mean squared error per coefficient, in the setting's units.
        Mse: float
        /// The penalty itself, with its λ in the setting's units.
        Penalty: Penalty
        /// The effective penalty, which gives η.
        Effective: EffectivePenalty
        /// The law of |π + Z|.
        Observation: Observation
    }

    member internal this.Printed: string =
        Summary.lines
            [
                $"TPP {Summary.number this.Tpp}, FDP {Summary.number this.Fdp} and MSE {Summary.number this.Mse} for {this.Penalty}"
                $"tau {Summary.number this.Tau}, alpha {Summary.number this.Alpha1} and {Summary.number this.Alpha2}, zero-threshold {Summary.number this.ZeroThreshold}, shared magnitude {Summary.optional this.SharedMagnitude}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Predicts TPP, FDP and MSE from the state evolution and the calibration.
[<RequireQualifiedAccess>]
module Prediction =
    /// The prediction at a solution (τ, α) of the two equations, and its F and d.
    let private describe
        (setting: Setting)
        (shape: LimitShape)
        (tau: float)
        (alpha: float)
        (penalty: Penalty)
        : Prediction * Expectations =
        let law = Observation.at setting tau

        let high, low, split, magnitude, effective, expectations =
            match shape with
            | LimitShape.Two(high, low, split) ->
                let eta = LimitingFunction.near 0.0 law (alpha * high) (alpha * low) split

                high,
                low,
                Some split,
                Some(max 0.0 eta.SharedMagnitude),
                EffectivePenalty.ofTwoLevels eta,
                Risk.expectations law eta
            | LimitShape.Many steps ->
                let cells = QuantileGrid.cells steps law
                let effective = QuantileGrid.effectivePenalty cells alpha

                steps.Weights[0], Array.last steps.Weights, None, None, effective, QuantileGrid.expectations cells alpha

        let threshold = EffectivePenalty.zeroThreshold effective
        let tpp = Observation.tpp law threshold

        {
            Tau = tau
            Alpha1 = alpha * high
            Alpha2 = alpha * low
            Lambda1 = penalty.Lambda * high
            Lambda2 = penalty.Lambda * low
            Split = split
            SharedMagnitude = magnitude
            ZeroThreshold = threshold
            Tpp = tpp
            Fdp = Observation.fdp setting.Epsilon threshold tpp
            Mse = pown (tau / setting.Scale) 2 * expectations.Risk
            Penalty = penalty
            Effective = effective
            Observation = law
        },
        expectations

    /// Checks that τ is a fixed point, so that extreme inputs give an error and never a wrong number.
    let private certify
        (setting: Setting)
        (prediction: Prediction, expectations: Expectations)
        : Result<Prediction, SlopeError> =
        let isFinite =
            Double.IsFinite(prediction.Alpha1 + prediction.Lambda1 + prediction.Tpp + prediction.Fdp)

        if isFinite && EffectiveNoise.isFixed setting prediction.Tau expectations then
            Ok prediction
        else
            Error EffectiveNoise.tooExtreme

    /// No penalty at all leaves least squares: η(x) = x, F = 1 and τ² = σ²·δ/(δ − 1).
    let private leastSquares
        (setting: Setting)
        (shape: LimitShape)
        (penalty: Penalty)
        : Result<Prediction, SlopeError> =
        let terms = EffectiveNoise.coefficients setting 1.0

        if setting.Delta <= 1.0 then
            noAnswer
                $"This penalty is zero, and least squares needs delta > 1, but delta is {show setting.Delta}. Raise the strength, the ratio or the split."
        elif terms.Calibration <= 0.0 || terms.Delta <= 1.0 then
            noAnswer
                "This penalty is zero, and least squares needs columns of full rank. Raise the strength, the ratio or the split."
        elif setting.Sigma = 0.0 then
            noAnswer
                "With no penalty and no noise the signal is recovered exactly, and tau is 0. Raise sigma or the strength."
        else
            let tau = setting.Sigma * sqrt (terms.NoiseGain * terms.Delta / (terms.Delta - 1.0))
            let alpha = penalty.Lambda * setting.Scale / (tau * terms.Calibration)
            Ok(fst (describe setting shape tau alpha penalty))

    /// The prediction for a penalty whose λ is in the setting's units. Two levels are exact; other shapes use a grid.
    let ofPenalty (setting: Setting) (penalty: Penalty) : Result<Prediction, SlopeError> =
        result {
            let! shape = LimitShape.ofPenalty "lambda" setting penalty

            if penalty.Lambda * LimitShape.peak shape = 0.0 then
                return! leastSquares setting shape penalty
            else
                let! tau, alpha =
                    EffectiveNoise.fromStrength setting (LimitShape.denoiser shape) (penalty.Lambda * setting.Scale)

                return! describe setting shape tau alpha penalty |> certify setting
        }

    /// The prediction for a shape at a λ, if it has one.
    let internal tryAt (setting: Setting) (lambda: float) (shape: Shape) : Prediction option =
        Penalty.create lambda shape
        |> Result.bind (ofPenalty setting)
        |> Result.toOption

    /// The prediction for a normalized penalty A: its strength is α, and the calibration finds λ.
    let ofNormalized (setting: Setting) (normalized: Penalty) : Result<Prediction, SlopeError> =
        result {
            let alpha = normalized.Lambda
            let! shape = LimitShape.ofPenalty "alpha" setting normalized

            let! tau, factor =
                EffectiveNoise.fromNormalized setting (LimitShape.denoiser shape) alpha

            let! penalty = Penalty.create (alpha * tau * factor / setting.Scale) normalized.Shape
            return! describe setting shape tau alpha penalty |> certify setting
        }

    /// The quantiles q₂ ≤ q₁ of |π + Z| between which the estimates share one magnitude, if they do.
    let flatRegion (prediction: Prediction) : (float * float) option =
        prediction.SharedMagnitude
        |> Option.filter (fun magnitude -> magnitude > 0.0)
        |> Option.map (fun magnitude ->
            LimitingFunction.flatRegion
                prediction.Observation
                (LimitingFunction.ofLevels prediction.Alpha1 prediction.Alpha2 magnitude))
