/// With a spectrum the state evolution involves d = E η′ as well as F, so the least F is no longer best. Where the load
/// is least, so is its tangent F + 2·(w − 1)·d. This finds the weight w whose optimum has that very tangent.
module internal Slope.Core.Theory.LeastLoad

open Slope.Core.Numerics

/// The load is flat at its least, so its error is about the square of this.
[<Literal>]
let private Tolerance = 1e-4

/// At the least weight every family is the lasso.
[<Literal>]
let private LeastWeight = 1e-3

[<Literal>]
let private GreatestWeight = 20.0

/// The relative step of the derivative in d.
[<Literal>]
let private Step = 1e-4

/// The w of the load's tangent. The load is linear in F.
let private tangent (load: Response -> float) (at: Response) : float =
    let moved (share: float) : float =
        load
            { at with
                Freedom = at.Freedom * (1.0 + share)
            }

    let perRisk = load { at with Risk = at.Risk + 1.0 } - load at
    let perFreedom = (moved Step - moved -Step) / (2.0 * Step * at.Freedom)

    match 1.0 + 0.5 * perFreedom / perRisk with
    | weight when System.Double.IsFinite weight -> System.Math.Clamp(weight, LeastWeight, GreatestWeight)
    | _ -> 1.0

/// The optimum of the least load, among those of all weights. With no load it is that of the least F.
let find (load: (Response -> float) option) (responseOf: 'T -> Response) (optimumAt: float -> 'T) : 'T =
    let first = optimumAt 1.0

    match load with
    | None -> first
    | Some loadOf ->
        let best = ref first

        let surplus (weight: float) : float =
            let optimum = if weight = 1.0 then first else optimumAt weight

            if loadOf (responseOf optimum) < loadOf (responseOf best.Value) then
                best.Value <- optimum

            match weight - tangent loadOf (responseOf optimum) with
            | gap when abs gap <= Tolerance -> 0.0
            | gap -> gap

        Roots.ofRising Tolerance surplus (LeastWeight, GreatestWeight) 1.0 (abs (surplus 1.0))
        |> ignore

        best.Value
