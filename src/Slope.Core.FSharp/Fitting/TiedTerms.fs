/// Ranks the terms of a fit. Coefficients that share a magnitude say nothing of their order, but their gradients do: the
/// larger a gradient, the more the data pull that coefficient above the shared value.
module internal Slope.Core.Fitting.TiedTerms

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Problems

let private ofRows (settings: FitSettings) (data: Data) (fit: Fit) : Term -> float =
    let distribution, store = fit.Family.Distribution, Fit.filled data.X id fit
    let weights = Vectors.normalized (Data.weightsOf data)
    let targets = distribution.Targets(fit.Intercepts.Length, data)
    let residuals = Array.zeroCreate<float> targets.Length

    distribution.Likelihood(data, weights, targets).MoveTo(Fit.linear store id data.RowOffsets fit, residuals)
    |> ignore

    let weighted =
        residuals
        |> Array.chunkBySize store.Rows
        |> Array.map (Array.map2 (fun weight residual -> if weight > 0.0 then weight * residual else 0.0) weights)

    let isCentred = (FitChecks.effective settings data).Intercept

    fun term ->
        let view = View.create term.Feature (if isCentred then term.Mean else 0.0) 1.0
        let product = [| 0.0 |]
        store.Dots([| view |], ReadOnlySpan [| 0 |], ReadOnlySpan weighted[term.Output], Span product)
        product[0]

let private ofStatistics (settings: FitSettings) (data: Data) (fit: Fit) : Term -> float =
    let problem =
        (orFail (RowProblem.create settings 1 (Workers.serial Threading.CancellationToken.None) data)).Problem

    let smooth, gradient =
        problem.NewLoss(), Array.zeroCreate<float> problem.Variables.Length

    smooth.MoveTo(Fit.variables problem.Scaling fit) |> ignore
    smooth.Gradient(ReadOnlySpan problem.Variables, Span gradient)

    let byFeature =
        dict (Array.map2 (fun (view: View) value -> view.Column, value / view.Scale) problem.Scaling.Views gradient)

    fun term -> byFeature[term.Feature]

/// For each term that shares its magnitude, sign(b)·zᵀr/n: how fast the loss would fall if that standardized coefficient
/// alone grew. Other terms have NaN.
let gradients (settings: FitSettings) (data: Data) (fit: Fit) : float[] =
    let values = Array.create fit.Terms.Length nan

    let inDataUnits =
        lazy ((if data.Statistics.IsSome then ofStatistics else ofRows) settings data fit)

    for index in Array.concat (Fit.sharedIndices fit) do
        let term = fit.Terms[index]
        values[index] <- inDataUnits.Value term * term.Coefficient / abs term.Standardized

    values

/// The terms' indices from the largest standardized magnitude down, and among equal ones from the largest gradient down.
let ranking (gradients: float[]) (fit: Fit) : int[] =
    let gradient (index: int) : float =
        if Double.IsNaN gradients[index] then
            0.0
        else
            gradients[index]

    Array.init fit.Terms.Length id
    |> Array.sortBy (fun index -> -abs fit.Terms[index].Standardized, -(gradient index), index)
