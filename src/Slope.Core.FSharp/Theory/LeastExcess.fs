/// The best penalty of a family when the columns have a spectrum.
///
/// The best penalty minimizes the relative excess R of the state evolution. For independent columns R = F/δ, so that is
/// the penalty of least F. With a spectrum, R also depends on the divergence d. A minimizer of R(F, d) is then a
/// stationary point of its linearization F + 2·(w − 1)·d, where 2·(w − 1) = (∂R/∂d)/(∂R/∂F) at that minimizer.
/// LeastRisk and GeneralBound minimize the linear form for any weight w. This module searches for the w that agrees
/// with the derivatives of R at its own optimum.
module internal Slope.Core.Theory.LeastExcess

open Slope.Core.Numerics

/// The tolerance of w. R is flat at its minimum, so its error is about the square of this.
[<Literal>]
let private Tolerance = 1e-4

/// At this weight, the optimum of every family is the lasso.
[<Literal>]
let private MinWeight = 1e-3

[<Literal>]
let private MaxWeight = 20.0

/// The relative step of the derivative in d.
[<Literal>]
let private Step = 1e-4

/// w = 1 + (∂R/∂d)/(2·∂R/∂F), by finite differences. R is linear in F, so a step of 1 in F is exact.
let private impliedWeight (objective: Expectations -> float) (at: Expectations) : float =
    let moved (share: float) : float =
        objective
            { at with
                Divergence = at.Divergence * (1.0 + share)
            }

    let perRisk = objective { at with Risk = at.Risk + 1.0 } - objective at
    let perDivergence = (moved Step - moved -Step) / (2.0 * Step * at.Divergence)

    match 1.0 + 0.5 * perDivergence / perRisk with
    | weight when System.Double.IsFinite weight -> System.Math.Clamp(weight, MinWeight, MaxWeight)
    | _ -> 1.0

/// The optimum with the least objective, among those of the weights that the search tries. With no objective it is the
/// optimum at w = 1, which has the least F.
let find
    (objective: (Expectations -> float) option)
    (expectationsOf: 'T -> Expectations)
    (optimumAt: float -> 'T)
    : 'T =
    let first = optimumAt 1.0

    match objective with
    | None -> first
    | Some objectiveOf ->
        let best = ref first

        let surplus (weight: float) : float =
            let optimum = if weight = 1.0 then first else optimumAt weight

            if objectiveOf (expectationsOf optimum) < objectiveOf (expectationsOf best.Value) then
                best.Value <- optimum

            match weight - impliedWeight objectiveOf (expectationsOf optimum) with
            | gap when abs gap <= Tolerance -> 0.0
            | gap -> gap

        Roots.ofIncreasing Tolerance surplus (MinWeight, MaxWeight) 1.0 (abs (surplus 1.0))
        |> ignore

        best.Value
