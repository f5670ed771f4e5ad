/// The backtracking line search for the steps that a quadratic model proposes.
module internal Slope.Core.Problems.LineSearch

open Slope.Core.Losses

/// After this many halvings, even a very long step in a flat direction is below the rounding of the coefficients.
[<Literal>]
let private MaxHalvings = 80

/// A rise of the objective by this share of it is rounding.
[<Literal>]
let private Rounding = 1e-11

/// The loss's own rounding error counts this many times, because large coefficients may cancel.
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

/// Whether Newton's method is heading for infinity, as it does under separation. Near a minimum its steps shrink
/// quadratically. Toward an infimum, each step moves some linear predictor by about 1 and gains almost nothing.
let isDiverging (smooth: ISmoothLoss) (lastGain: float) (firstLoss: float) : bool =
    let negligibleGain, longMove = 1e-10, 0.1
    lastGain <= negligibleGain * firstLoss && smooth.LastMove > longMove
