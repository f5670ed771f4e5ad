/// The fit at a strength of 0: least squares, or maximum likelihood.
module internal Slope.Core.Fitting.Unpenalized

open System
open System.Threading
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Losses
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
        factor.Pivot variable ** 2.0
        <= LeastIndependence * Hessian.diagonal hessian variable

    match Array.tryFind isDependent problem.Variables with
    | Some variable ->
        notUnique
            $"column {rows.Data.ColumnName.Invoke rows.Design.Views[variable / problem.Outputs].Column} is a linear combination of others"
    | None -> Ok()

/// The indicators of a category add up to 1, as the intercept's column does. So the first level that has rows is the
/// reference, and its column is replaced by zeros. Without an intercept, the first category keeps all of its levels.
let withoutReferences (settings: FitSettings) (data: Data) : Data =
    let store, used = Data.filled data, Data.usedRows (Data.weightsOf data)

    let isComplete (levels: int[]) : bool =
        used
        |> Array.forall (fun row -> abs (Array.sumBy (fun level -> store[row, level]) levels - 1.0) < LeastIndependence)

    let references =
        data.Categories
        |> Seq.filter isComplete
        |> Seq.map (Array.find (fun level -> used |> Array.exists (fun row -> store[row, level] <> 0.0)))
        |> Seq.indexed
        |> Seq.filter (fun (index, _) -> index > 0 || (FitChecks.effective settings data).Intercept)
        |> Seq.map snd
        |> Array.ofSeq

    Data.withoutColumns references data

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

        let rows =
            if data.Statistics.IsSome then
                Data.sampleSize data
            else
                (Data.usedRows (Data.weightsOf data)).Length

        let given, data = data, withoutReferences settings data

        let unknowns =
            (DesignMatrix.create
                { settings with
                    Keep = List.init data.X.Columns id
                }
                (FitChecks.effective settings data).Intercept
                data)
                .Views.Length

        do!
            if settings.Family.Distribution.IdentifiableOutputs outputs < outputs then
                notUnique "a coefficient can move in all classes alike"
            elif unknowns > rows then
                notUnique $"there are {unknowns} coefficients to find from {rows} rows"
            else
                Ok()

        let! free = problemOf settings cancellation data
        do! requireIndependent free
        let! fit = Fitter.fit free.Problem cancellation penalty
        // The share explained is measured from the null model of the penalized problem, which has only the kept columns.
        let! penalized = RowProblem.create settings 1 (Workers.serial cancellation) given

        return
            { fit with
                Explained = Problem.explained penalized.Problem (fit.Objective - free.Problem.DataFit.Constant)
            }
    }
