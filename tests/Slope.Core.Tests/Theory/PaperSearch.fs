/// The paper's nested grid searches, corrected by the errata: the twins of the trade-offs and the designs.
/// A grid can only fall short of the optimum.
module Slope.Core.Tests.Theory.PaperSearch

open Slope.Core.Theory
open Slope.Core.Tests.Theory.Plain

let private rises = [ 0.01; 0.3; 0.55; 0.8; 1.1; 1.5; 2.2; 3.5 ]

let private splits =
    [ 0.001; 0.004; 0.012; 0.025; 0.045; 0.07; 0.1; 0.15; 0.21; 0.3; 0.42 ]

/// F for each (α₁, s) of the grid whose zero-threshold is α₂.
let private risks prior low =
    Seq.allPairs rises splits
    |> Seq.map (fun (rise, split) -> limitingFunction 18 prior (low + rise) low split)
    |> Seq.filter (fun f -> f.SharedMagnitude > 0.0)
    |> Seq.map (fun f -> expect (risk f) prior)

/// The zero-threshold at which pure noise has this TPP.
let private noiseThreshold tpp =
    bisect 50 (fun alpha -> exceeds alpha 0.0 > tpp) 0.0 10.0

/// Algorithms 1 and 2: the largest α₂ for which some penalty and some two atoms have F ≤ δ.
let allPriors epsilon delta tpp =
    let isFeasible low =
        let single = bisect 50 (fun t -> exceeds low t < tpp) 0.0 20.0

        let mixed t1 t2 =
            let rho = (tpp - exceeds low t2) / (exceeds low t1 - exceeds low t2)
            [| t1, rho; t2, 1.0 - rho |]

        [| single, 1.0 |]
        :: [
            for t1, gap in List.allPairs [ 0.0; 0.6 * single ] [ 1.0; 2.5; 7.0 ] -> mixed t1 (single + gap)
        ]
        |> Seq.collect (fun atoms -> risks (normalized epsilon 1.0 atoms) low)
        |> Seq.exists (fun risk -> risk <= delta)

    let least = noiseThreshold tpp
    bisect 10 isFeasible least (least + 3.0)

/// Algorithms 3 and 4: α₂ and the TPP fix τ, and α₂ is feasible if some penalty has F ≤ δ(1 − σ²/τ²).
let fixedPrior (setting: Setting) atoms tpp =
    let isFeasible low =
        let tau =
            bisect 40 (fun tau -> expect (fun value -> exceeds low (value / tau)) atoms > tpp) 1e-3 1e3

        risks (normalized setting.Epsilon tau atoms) low
        |> Seq.exists (fun risk -> risk <= setting.Delta * (1.0 - pown (setting.Sigma / tau) 2))

    let least = noiseThreshold tpp
    bisect 10 isFeasible least (least + 3.0)

/// Algorithm 5 in the limit, over the whole grid: the MSE at the least τ that some penalty makes feasible.
let leastMse (setting: Setting) atoms =
    let isShort mse =
        let tau = sqrt (setting.Sigma * setting.Sigma + mse / setting.Delta)

        [ 0.05; 0.2; 0.35; 0.5; 0.65; 0.8; 1.0; 1.3 ]
        |> Seq.collect (risks (normalized setting.Epsilon tau atoms))
        |> Seq.forall (fun risk -> tau * tau * risk > mse)

    let most = setting.Epsilon * expect (fun value -> value * value) atoms
    bisect 11 isShort 0.0 most + most / 2048.0
