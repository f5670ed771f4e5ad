// Follows the paper from η to the closed forms, the fixed point and a trade-off curve, and checks each formula against
// the library. After dotnet build -c Release: dotnet fsi samples/paper.fsx

#load "slope.fsx"

open Slope.Core
open Slope.Core.Theory

let agree (name: string) (formula: float) (library: float) : unit =
    printfn $"%-22s{name} %.10f{formula}  %.10f{library}"

    if not (abs (formula - library) <= 1e-9 * abs library) then
        failwith $"The formula for {name} differs from the library."

// A share ε of the coefficients are m, and the rest are 0. There are δ rows for each feature, and the noise is σ.
let ε, m, δ, σ = 0.2, 5.0, 0.5, 1.0
let setting = Prior.constant m |> Result.bind (Setting.create ε δ σ) |> orFail

// The normalized penalty ⟨α₁, α₂; s⟩.
let α1, α2, s = 2.0, 1.0, 0.15
let normalized = Penalty.twoLevel α1 α2 (Split.Fraction s) |> orFail

// 1. The limiting scalar function: a soft threshold at α₂, held flat at h until the soft threshold at α₁ overtakes it.
let η (h: float) (x: float) : float =
    float (sign x) * max 0.0 (max (min (abs x - α2) h) (abs x - α1))

// The shared magnitude h depends on the law of π + Z, where π = Π/τ is the normalized prior.
let limitAt (τ: float) : LimitingFunction =
    let law = Prior.constant (m / τ) |> Result.bind (Observation.create ε) |> orFail
    LimitingFunction.create law α1 α2 s |> orFail

let limit = limitAt 2.0
printfn "%-22s %-13s %s" "" "formula" "library"

for x in [ 1.2; 2.5; 6.0 ] do
    agree $"eta({x})" (η limit.SharedMagnitude x) (LimitingFunction.apply limit x)

// 2. The closed forms. η is linear on each of a few intervals, so its risk is a sum of truncated-normal moments:
// E[(bZ + c)²; low < Z < high] = P·((b·mean + c)² + b²·variance).
let square (b: float) (c: float) (low: float) (high: float) : float =
    TruncatedNormal.probability low high
    * ((b * TruncatedNormal.mean low high + c) ** 2.0
       + b ** 2.0 * TruncatedNormal.variance low high)

// 𝓔(t) = E(η(t + Z) − t)². Each side of zero has four intervals, and the lower side is the upper one of −t.
let risk (h: float) (t: float) : float =
    let side (t: float) : float =
        square 0.0 -t (-t) (α2 - t)
        + square 1.0 -α2 (α2 - t) (α2 + h - t)
        + square 0.0 (h - t) (α2 + h - t) (α1 + h - t)
        + square 1.0 -α1 (α1 + h - t) infinity

    side t + side -t

for t in [ 0.0; 2.5 ] do
    agree $"risk at {t}" (risk limit.SharedMagnitude t) (Risk.at limit t)

// 3. The state evolution τ² ← σ² + τ²·E 𝓔(π)/δ, and its fixed point.
let step (τ: float) : float =
    let h = (limitAt τ).SharedMagnitude
    sqrt (σ ** 2.0 + τ ** 2.0 * ((1.0 - ε) * risk h 0.0 + ε * risk h (m / τ)) / δ)

agree "one step from 2" (step 2.0) (2.0 |> StateEvolution.step setting normalized |> orFail)

let τ = Seq.fold (fun τ _ -> step τ) 2.0 [ 1..100 ]
agree "fixed point tau" τ (normalized |> StateEvolution.fixedPoint setting |> orFail)

// 4. A coefficient is selected where |π + Z| > α₂.
let selected (t: float) : float =
    1.0 - TruncatedNormal.probability (-α2 - t) (α2 - t)

let tpp = selected (m / τ)
let fdp = (1.0 - ε) * selected 0.0 / ((1.0 - ε) * selected 0.0 + ε * tpp)
let prediction = normalized |> Prediction.ofNormalized setting |> orFail
agree "TPP" tpp prediction.Tpp
agree "FDP" fdp prediction.Fdp
agree "MSE" (δ * (τ ** 2.0 - σ ** 2.0)) prediction.Mse

// 5. The trade-off: the least FDP that any penalty has at each TPP, for this prior.
let curves =
    [| 0.5; 0.6; 0.7; 0.8; tpp; 0.98 |]
    |> Array.sort
    |> Tradeoff.fixedPrior Control.Default setting
    |> orFail

printfn $"\n%A{curves}"
