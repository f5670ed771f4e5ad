/// The fit at a strength of 0: least squares, or maximum likelihood.
module internal Slope.Core.Fitting.Unpenalized

open System
open System.Threading
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Problems

/// A column depends linearly on the earlier ones if regressing it on them leaves less than this share of its variance.
[<Literal>]
let private LeastIndependence = 1e-12

let private notUnique (why: string) : Result<'T, SlopeError> =
    noAnswer $"With a strength of 0 the fit is not unique, because {why}. Use a positive strength."

let private requireIndependent (rows: RowProblem) : Result<unit, SlopeError> =
    let problem = rows.Problem
    let smooth = problem.NewLoss()
    smooth.MoveTo problem.NullFit |> ignore
    let hessian = smooth.Hessian()
    let factor = Factoring.create hessian problem.FreeRidge problem.Variables

    let isDependent (variable: int) : bool =
        let diagonal = [| 0.0 |]
        hessian.Column(variable, ReadOnlySpan [| variable |], Span diagonal)
        factor.Pivot variable ** 2.0 <= LeastIndependence * diagonal[0]

    match Array.tryFind isDependent problem.Variables with
    | Some variable ->
        notUnique
            $"column {rows.Data.ColumnName.Invoke rows.Design.Views[variable].Column} is a linear combination of others"
    | None -> Ok()

/// The problem in which no column is penalized.
let problemOf (settings: FitSettings) (cancellation: CancellationToken) (data: Data) : Result<RowProblem, SlopeError> =
    RowProblem.create
        { settings with
            Keep = List.init data.X.Columns id
            Groups = None
            Relax = false
        }
        1
        (Workers.serial cancellation)
        data

let fit
    (settings: FitSettings)
    (cancellation: CancellationToken)
    (penalty: Penalty)
    (data: Data)
    : Result<Fit, SlopeError> =
    result {
        do! FitChecks.check settings data
        let! outputs = FamilyChecks.check settings.Family data
        do! require (not settings.NonNegative) "lambda" "Non-negative coefficients need a positive strength."
        let rows = (Data.usedRows (Data.weightsOf data)).Length

        let unknowns =
            (DesignMatrix.create
                { settings with
                    Keep = List.init data.X.Columns id
                }
                (FitChecks.effective settings data).Intercept
                data)
                .Views.Length

        do!
            if outputs > 1 then
                notUnique "a coefficient can move in all classes alike"
            elif unknowns > rows then
                notUnique $"there are {unknowns} coefficients to find from {rows} rows"
            else
                Ok()

        let! free = problemOf settings cancellation data
        do! requireIndependent free
        let! fit = Fitter.fit free.Problem cancellation penalty
        // The share explained is measured from the null model of the penalized problem, which has only the kept columns.
        let! penalized = RowProblem.create settings 1 (Workers.serial cancellation) data

        return
            { fit with
                Explained = Problem.explained penalized.Problem (fit.Objective - free.Problem.DataFit.Constant)
            }
    }
