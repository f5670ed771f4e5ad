/// The penalties of least MSE when the columns have a spectrum. The MSE is then not a function of τ alone, so it is
/// minimized directly, by nested searches over the split, the ratio and the zero-threshold.
module internal Slope.Core.Theory.MseSearch

open System
open Slope.Core
open Slope.Core.Numerics

/// The grid for the lower normalized level α₂. Its first point stands for least squares.
let private thresholds: float[] = [| 1e-6; 0.2; 0.5; 1.0; 1.5; 2.0; 3.0; 4.5; 7.0 |]

let private ratios: float[] = [| 0.02; 0.15; 0.35; 0.6; 0.8; 0.95 |]

/// The splits are tried in steps of this factor, and then between the neighbours of the best.
[<Literal>]
let private SplitFactor = 2.5

[<Literal>]
let private MinSplit = 1e-4

let private errorOf (found: Prediction option) : float =
    found |> Option.fold (fun _ prediction -> prediction.Mse) Double.MaxValue

let private bestOver (grid: float[]) (predict: float -> Prediction option) : Prediction option =
    predict (Minima.over grid (predict >> errorOf)).At

let private bestOfShape (control: Control) (setting: Setting) (ratio: float) (shape: Shape) : Prediction option =
    control.Cancellation.ThrowIfCancellationRequested()

    bestOver thresholds (fun low ->
        Penalty.create (low / ratio) shape
        |> Result.bind (Prediction.ofNormalized setting)
        |> Result.toOption)

/// The best two levels and the best lasso.
let solve (control: Control) (setting: Setting) : Prediction option * Prediction option =
    let splitOf (share: float) : Split =
        match setting.Features with
        | Some features -> Split.Top(Math.Clamp(int (round (share * float features)), 1, max 1 (features - 1)))
        | None -> Split.Fraction(min 1.0 share)

    let bestOfShares (earlier: Prediction option) (shares: float[]) : Prediction option =
        shares
        |> Array.map splitOf
        |> Array.distinct
        |> Workers.map control (fun split ->
            bestOver ratios (fun ratio -> bestOfShape control setting ratio (Shape.TwoLevel(ratio, split))))
        |> Array.append [| earlier |]
        |> Array.minBy errorOf

    let around (factor: float) (best: Prediction option) : Prediction option =
        match best |> Option.bind _.Split with
        | Some share -> bestOfShares best [| share / factor; share * factor |]
        | None -> best

    let twoLevel =
        Array.init (int (Math.Log(0.5 / MinSplit, SplitFactor)) + 1) (fun step -> 0.5 / pown SplitFactor step)
        |> bestOfShares (bestOfShape control setting 1.0 (Shape.TwoLevel(1.0, splitOf 0.0)))
        |> around (SplitFactor ** 0.5)
        |> around (SplitFactor ** 0.25)

    twoLevel, bestOfShape control setting 1.0 Shape.Lasso
