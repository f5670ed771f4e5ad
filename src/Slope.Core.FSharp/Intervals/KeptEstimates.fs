/// The coefficients of kept columns, beside many features. The posterior shrinks weak effects, and a kept column that is
/// correlated with them takes them up. So its posterior mean takes one Newton step in which the features that predict it are
/// free to move, as in double selection (Belloni, Chernozhukov and Hansen, 2014). Its variance is the posterior's, plus what
/// freeing them adds.
module internal Slope.Core.Intervals.KeptEstimates

open System
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Problems
open Slope.Core.Fitting
open Slope.Core.Posterior

/// The λ of the lasso that predicts a kept column, in standard errors. It is low, because a confounder that is missed
/// costs coverage, and a false one only width.
[<Literal>]
let private Lambda = 2.0

/// A predictor whose coefficient is z standard errors there may move by this many times z standard errors here.
[<Literal>]
let private Freedom = 10.0

[<Literal>]
let private MostPredictors = 200

/// The slots that predict a column, with their standardized coefficients.
let private predictorsOf (control: Control) (problem: RowProblem) : int -> Result<(int * float)[], SlopeError> =
    let design = problem.Design
    let slots = DesignMatrix.penalizedSlotsOf design

    let lasso =
        Penalty.unchecked (Lambda / sqrt (float problem.Problem.DataFit.SampleSize)) Shape.Lasso

    let problemOf =
        DesignMatrix.restrictedTo (Array.init design.PenalizedSlots id) design
        |> RowProblem.forResponses { problem.Data with RowOffsets = None }

    fun slot ->
        problemOf control.Cancellation (DesignMatrix.column design slot)
        |> Result.bind (fun rows -> Fitter.fit rows.Problem control.Cancellation lasso)
        |> Result.map (fun fit ->
            fit.Terms
            |> Array.map (fun term -> slots[term.Feature], term.Standardized)
            |> Array.sortBy (fun (_, coefficient) -> -abs coefficient)
            |> Array.truncate MostPredictors)

/// The column, the estimate and the standard error of each kept feature other than a reference level, in the data's units.
/// `steps` has the equations of Newton's step from the posterior mean, where the kept columns have no score.
let estimates
    (control: Control)
    (problem: RowProblem)
    (references: Map<int, int>)
    (signal: LearnedSignal)
    (steps: MixedEstimates.NormalEquations)
    : Result<(int * float * float)[], SlopeError> =
    let design, posterior = problem.Design, signal.Posterior
    let free = [| design.PenalizedSlots .. design.Views.Length - 1 |]

    let keptReferences =
        references |> Map.filter (fun level _ -> not (posterior.IsCandidate level))

    let predictors = predictorsOf control problem

    // The step and the standard error of each column, when some slots are free to move with these variances.
    let stepsWith (freed: (int * float)[]) : Map<int, float * float> =
        let slots, variances =
            Array.unzip (Array.append (free |> Array.map (fun slot -> slot, infinity)) freed)

        let restricted = DesignMatrix.restrictedTo slots design

        Some
            {
                MixedEstimates.Noise = 1.0
                MixedEstimates.Effects = variances
            }
        |> CorrelatedEstimates.under control keptReferences restricted (MixedEstimates.restrict slots steps)
        |> Array.map (fun (column, step, error) -> column, (step, error))
        |> Map.ofArray

    let held = stepsWith [||]

    let estimate (slot: int) : Result<int * float * float, SlopeError> =
        let column = design.Views[slot].Column

        let variance (other: int, coefficient: float) : int * float =
            other, pown (Freedom * coefficient) 2 / (steps.Diagonal [| other |])[0]

        predictors slot
        |> Result.map (fun found ->
            let step, error = (stepsWith (Array.map variance found))[column]
            let added = error * error - pown (snd held[column]) 2

            if Double.IsFinite error then
                column,
                posterior.Means[column] + step,
                CorrelatedEstimates.Margin * sqrt (posterior.Variances[column] + added)
            else
                column, 0.0, infinity)

    free
    |> Array.filter (fun slot -> held.ContainsKey design.Views[slot].Column)
    |> Array.map estimate
    |> allOk
