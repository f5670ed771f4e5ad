/// Guards the steps that a quadratic model proposes.
module internal Slope.Core.Problems.LineSearch

open Slope.Core
open Slope.Core.Losses

/// After this many, even a step that the ridge made huge is below the rounding of the coefficients.
[<Literal>]
let private MaxHalvings = 80

/// A rise of the objective by this share of it is rounding.
[<Literal>]
let private Rounding = 1e-11

/// The loss's own noise counts this many times, for coefficients that are large and cancel.
[<Literal>]
let private NoiseMargin = 100.0

[<Struct>]
type AcceptedStep = { Loss: float; IsWhole: bool }

/// Halves the step from `before` to the coefficients until the objective does not rise, and leaves the loss there.
let backtrack
    (smooth: ISmoothLoss)
    (penalty: float[] -> float)
    (before: float[])
    (objective: float)
    (coefficients: float[])
    : AcceptedStep =
    let ceiling = objective * (1.0 + Rounding) + NoiseMargin * smooth.Rounding
    let mutable loss = smooth.MoveTo coefficients
    let mutable halvings = 0

    while halvings <= MaxHalvings && not (loss + penalty coefficients <= ceiling) do
        halvings <- halvings + 1

        for i in 0 .. coefficients.Length - 1 do
            coefficients[i] <-
                if halvings > MaxHalvings then
                    before[i]
                else
                    0.5 * (before[i] + coefficients[i])

        loss <- smooth.MoveTo coefficients

    { Loss = loss; IsWhole = halvings = 0 }
