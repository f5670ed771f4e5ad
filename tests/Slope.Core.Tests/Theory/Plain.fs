/// The theory as the paper prints it, with quadrature and bisection: the twins of the closed forms.
module Slope.Core.Tests.Theory.Plain

open MathNet.Numerics.Distributions
open MathNet.Numerics.Integration
open Slope.Core.Theory

let cdf x = Normal.CDF(0.0, 1.0, x)
let pdf x = Normal.PDF(0.0, 1.0, x)

let private rule = GaussLegendreRule(0.0, 1.0, 10)

/// Gauss–Legendre nodes and weights on equal panels.
let nodes panels (low: float) high =
    let width = (high - low) / float panels

    [|
        for panel in 0 .. panels - 1 do
            for x, weight in Array.zip rule.Abscissas rule.Weights -> low + width * (float panel + x), width * weight
    |]

let expect (f: float -> float) (atoms: (float * float)[]) =
    atoms |> Array.sumBy (fun (x, weight) -> weight * f x)

/// Where a test that holds at the low end stops holding.
let bisect steps holds low high =
    [ 1..steps ]
    |> List.fold
        (fun (low, high) _ -> let middle = 0.5 * (low + high) in if holds middle then middle, high else low, middle)
        (low, high)
    |> fst

let levels high low magnitude =
    {
        High = high
        Low = low
        SharedMagnitude = magnitude
    }

/// Theorem 1, case by case.
let eta (f: LimitingFunction) (x: float) =
    let soft threshold =
        float (sign x) * max 0.0 (abs x - threshold)

    if abs x > f.High + f.SharedMagnitude then
        soft f.High
    elif abs x > f.Low + f.SharedMagnitude then
        float (sign x) * max 0.0 f.SharedMagnitude
    else
        soft f.Low

/// E(shrink(t + Z) − t)², on pieces that end at the kinks.
let riskByQuadrature (kinks: float list) (shrink: float -> float) (t: float) =
    kinks
    |> List.collect (fun x -> [ x; -x ])
    |> List.filter (fun x -> abs (x - t) < 12.0)
    |> List.append [ t - 12.0; t + 12.0 ]
    |> List.sort
    |> List.pairwise
    |> List.sumBy (fun (low, high) -> nodes 24 low high |> expect (fun x -> pown (shrink x - t) 2 * pdf (x - t)))

/// Lemma 6, for each sign in turn, with h held at 0 or above.
let risk (f: LimitingFunction) t =
    let a1, a2, h = f.High, f.Low, max 0.0 f.SharedMagnitude

    let side t =
        (a1 * a1 + 1.0) * cdf (t - a1 - h) - (a1 - h + t) * pdf (a1 + h - t)
        + (h - t) * (h - t) * (cdf (a1 + h - t) - cdf (a2 + h - t))
        + (a2 * a2 + 1.0) * (cdf (a2 + h - t) - cdf (a2 - t))
        + (a2 - h + t) * pdf (a2 + h - t)
        - (a2 + t) * pdf (a2 - t)

    side t + side -t + t * t * (cdf (a2 - t) - cdf (-a2 - t))

let exceeds (x: float) t =
    cdf (t - max 0.0 x) + cdf (-t - max 0.0 x)

/// Lemmas 2 and 5: h solves ∫ P(|π + Z| < x) dx = (1 − s)(α₁ − α₂) over the flat region.
let limitingFunction steps atoms high low split =
    let integral v =
        let x = max 0.0 v

        atoms
        |> expect (fun t -> (x - t) * cdf (x - t) + pdf (x - t) + (-x - t) * cdf (-x - t) + pdf (-x - t))

    let reach = 10.0 + (atoms |> Array.map (fst >> abs) |> Array.max)

    bisect steps (fun h -> integral (h + high) - integral (h + low) < (1.0 - split) * (high - low)) -high reach
    |> levels high low

/// The normalized prior π, with its atom at zero.
let normalized epsilon tau (atoms: (float * float)[]) =
    Array.append [| 0.0, 1.0 - epsilon |] (atoms |> Array.map (fun (value, weight) -> value / tau, epsilon * weight))

let fdp epsilon threshold tpp =
    let falseShare = 2.0 * (1.0 - epsilon) * cdf -threshold
    falseShare / (falseShare + epsilon * tpp)

/// What both equations make of a τ and a normalized penalty.
let evolve (setting: Setting) atoms tau high low split =
    let prior = normalized setting.Epsilon tau atoms
    let f = limitingFunction 48 prior high low split
    let h = max 0.0 f.SharedMagnitude

    let slope =
        prior
        |> expect (fun t -> exceeds low t - exceeds (low + h) t + exceeds (high + h) t)

    let threshold = if h > 0.0 then low else high
    let tpp = atoms |> expect (fun value -> exceeds threshold (value / tau))
    let mse = tau * tau * expect (risk f) prior

    {|
        Tau = sqrt (setting.Sigma * setting.Sigma + mse / setting.Delta)
        Lambda = high * tau * (1.0 - slope / setting.Delta)
        SharedMagnitude = h
        Tpp = tpp
        Fdp = fdp setting.Epsilon threshold tpp
        Mse = mse
    |}
