namespace Slope.Core.Theory

open System
open Slope.Core
open Slope.Core.Numerics

/// The limiting scalar function η of two levels, on the normalized scale (the paper's Theorem 1).
[<Struct>]
type LimitingFunction =
    {
        /// α₁.
        High: float
        /// α₂.
        Low: float
        /// h. Where it is not positive, η is the lasso's soft threshold at α₁.
        SharedMagnitude: float
    }

/// The closed forms of η.
[<RequireQualifiedAccess>]
module LimitingFunction =
    /// h is accepted when its split has this relative error.
    [<Literal>]
    let private Tolerance = 1e-14

    /// Newton's method squares its error, so a step this short is the last.
    [<Literal>]
    let private LastStep = 1e-8

    /// η for α₁, α₂ and h.
    let internal ofLevels (high: float) (low: float) (sharedMagnitude: float) : LimitingFunction =
        {
            High = high
            Low = low
            SharedMagnitude = sharedMagnitude
        }

    /// The soft threshold.
    let lasso (threshold: float) : LimitingFunction = ofLevels threshold threshold 0.0

    /// η(x): a soft threshold at α₂, held flat at the shared magnitude h until the soft threshold at α₁ overtakes it.
    let apply (eta: LimitingFunction) (x: float) : float =
        let low = min (abs x - eta.Low) eta.SharedMagnitude
        let high = abs x - eta.High
        Double.CopySign(max 0.0 (max low high), x)

    /// The largest |x| that η sends to zero: α₂ if h > 0, and otherwise α₁.
    let zeroThreshold (eta: LimitingFunction) : float =
        if eta.SharedMagnitude > 0.0 then eta.Low else eta.High

    /// The quantiles q₂ ≤ q₁ of |π + Z| between which η is flat at h.
    let flatRegion (law: Observation) (eta: LimitingFunction) : float * float =
        1.0 - Observation.above law (eta.Low + eta.SharedMagnitude),
        1.0 - Observation.above law (eta.High + eta.SharedMagnitude)

    /// The split s, which is the mean of P(|π + Z| > x) over the flat region, and the rate −∂s/∂h.
    let private splitAndRate (law: Observation) (eta: LimitingFunction) : struct (float * float) =
        let width = eta.High - eta.Low
        let start = eta.Low + eta.SharedMagnitude
        let belowZero = Math.Clamp(-start, 0.0, width)
        let flat = Observation.moments law (max start 0.0) (width - belowZero)
        struct ((belowZero + flat.First + (width - belowZero) * flat.Above) / width, flat.Mass / width)

    /// The split at which η has its shared magnitude: s = E[(|π+Z| − α₂ − h)₊ − (|π+Z| − α₁ − h)₊] / (α₁ − α₂).
    let split (law: Observation) (eta: LimitingFunction) : float =
        if eta.High > eta.Low then
            let struct (share, _) = splitAndRate law eta
            min 1.0 share
        else
            Observation.above law (eta.High + eta.SharedMagnitude)

    /// The h that gives a split. Newton's method works on log s, which is close to linear in h even far in the tail.
    let private solve (law: Observation) (start: LimitingFunction) (target: float) : float =
        let newtonStep (h: float) : float =
            let struct (share, rate) = splitAndRate law { start with SharedMagnitude = h }
            let error = log (share / target)

            if abs error <= Tolerance then
                0.0
            else
                error * share / abs rate

        Roots.newton LastStep start.High newtonStep (-start.High, infinity) (max -start.High start.SharedMagnitude)

    /// η for valid levels, with the search for h starting from a guess.
    let internal near (guess: float) (law: Observation) (high: float) (low: float) (split: float) : LimitingFunction =
        let start = ofLevels high low guess

        if split <= 0.0 then
            lasso low
        elif split >= 1.0 || high <= low then
            lasso high
        else
            { start with
                SharedMagnitude = solve law start split
            }

    /// η for the normalized penalty ⟨α₁, α₂; s⟩ (the paper's Lemma 2). Equal levels and the splits 0 and 1 are lassos.
    let create (law: Observation) (high: float) (low: float) (split: float) : Result<LimitingFunction, SlopeError> =
        result {
            do!
                require
                    (low >= 0.0 && high >= low && Double.IsFinite high)
                    "low"
                    $"The levels must be finite, with high ≥ low ≥ 0, but they are {show high} and {show low}."

            do! requireFraction "split" "The split" split
            return near 0.0 law high low split
        }
