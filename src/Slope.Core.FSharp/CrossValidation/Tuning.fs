/// Chooses a penalty by cross-validation.
[<RequireQualifiedAccess>]
module Slope.Core.Tuning

open Slope.Core.CrossValidation

/// As `validate`, with each shape at each of some ridges. The lasso that it is compared with has none.
let validateRidges
    (ridges: Ridges)
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    Tuner.tune (TuningSpec.Of(ridges, settings, tuning)) None control data
    |> Result.map (fun outcome -> Validation(outcome, data))

/// Cross-validates the grid, the lasso and the null model on the same folds, fits the chosen penalty to all rows, and
/// judges how far to trust it.
let validate
    (settings: FitSettings)
    (tuning: TuningSettings)
    (control: Control)
    (data: Data)
    : Result<Validation, SlopeError> =
    validateRidges (Ridges.Given []) settings tuning control data

/// The choice that `validate` makes, without its judgement.
let run (settings: FitSettings) (tuning: TuningSettings) (control: Control) (data: Data) : Result<Tuned, SlopeError> =
    validate settings tuning control data |> Result.map _.Tuned
