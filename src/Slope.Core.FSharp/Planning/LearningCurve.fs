/// The prediction error M of a tuned fit, as a function of the rows N.
///
/// By the state evolution, a fit sees each coefficient with noise of the variance v = (σ² + M)/N. At the best λ, M depends
/// on v alone. So one function M(v) gives the whole learning curve with no fixed point to solve, as N = (σ² + M(v))/v.
/// All variances here are relative to that of the signal Xβ.
module internal Slope.Core.Planning.LearningCurve

open System
open MathNet.Numerics.Interpolation
open Slope.Core.Numerics
open Slope.Core.Theory

/// The values of log v at which the theory is computed, from a fit that resolves a million effects to one that finds
/// nothing. Below them, M is proportional to v.
let private logVariances: float[] = Minima.evenly 36 -18.0 0.0

/// The finer and longer grid of log v along which a curve is traced, with ever more rows.
let private traced: float[] = Minima.evenly 120 -24.0 0.0 |> Array.rev

/// The thresholds α among which the best is taken. The risk is flat near its least.
let private thresholds: float[] = Minima.evenly 15 0.0 4.5

/// Rare columns and chance correlations cost less in a larger study. The logarithm of such a loss of efficiency fell as a
/// power of the rows, from 0 to 0.4, on six sets of columns. Each possible study draws its own power, from 0 to this.
[<Literal>]
let MostDecay = 0.6

/// Linear interpolation, which is constant beyond the ends of the sorted points.
let interpolate (points: float[]) (values: float[]) : float -> float =
    let spline = LinearSpline.InterpolateSorted(points, values)
    fun point -> spline.Interpolate(Math.Clamp(point, points[0], Array.last points))

/// σ² for a signal.
let noiseOf (draw: SignalDraw) : float = 1.0 / draw.Explained - 1.0

/// M as a function of log v, for the best lasso on independent columns.
let independentError (features: int) (draw: SignalDraw) : float -> float =
    let count, length = float draw.Effects.Length, Vectors.norm draw.Effects

    let sizes =
        draw.Effects
        |> Array.map (fun effect -> abs effect / length, 1.0 / count)
        |> AtomTable.Merge
        |> Quadrature.condense

    let logError (logVariance: float) : float =
        let law =
            {
                Epsilon = min 1.0 (count / float features)
                Signal = Signal.Atoms(sizes |> Array.map (fun (size, share) -> size * exp (-0.5 * logVariance), share))
            }

        let risk = thresholds |> Seq.map (Risk.ofLasso law >> _.Risk) |> Seq.min
        min 0.0 (log (float features * risk) + logVariance)

    let spline =
        LinearSpline.InterpolateSorted(logVariances, Array.map logError logVariances)

    spline.Interpolate >> min 0.0 >> exp

/// M as a function of the rows, from M as a function of log v.
let overRows (noise: float) (error: float -> float) : float -> float =
    let errors = Array.map error traced |> Array.scan min 1.0 |> Array.tail

    // With next to no noise, N stops rising as v falls: that many rows recover the signal exactly.
    let logRows =
        Array.map2 (fun logVariance left -> log (noise + left) - logVariance) traced errors
        |> Array.scan (fun last next -> max (last + 1e-6) next) -infinity
        |> Array.tail

    log >> interpolate logRows errors
