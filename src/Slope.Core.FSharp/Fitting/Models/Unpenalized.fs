/// The fit at a strength of 0: least squares, or maximum likelihood.
module internal Slope.Core.Unpenalized

open System
open System.Threading

/// A column of which the earlier ones leave less than this share of the variance depends on them.
[<Literal>]
let private LeastIndependence = 1e-12

let private notUnique (why: string) : Result<'T, SlopeError> =
    Error(NoAnswer $"With a strength of 0 the fit is not unique, because {why}. Use a positive strength.")

let private requireIndependent (problem: Problem) : Result<unit, SlopeError> =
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
            $"column {problem.Data.ColumnName.Invoke problem.Design.Views[variable].Column} is a linear combination of others"
    | None -> Ok()

/// The problem in which these columns are free, and there are no others.
let problemOf (settings: FitSettings) (cancellation: CancellationToken) (data: Data) : Result<Problem, SlopeError> =
    Problem.create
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
        let! outputs = Families.check settings.Family data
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

        let! problem = problemOf settings cancellation data
        do! requireIndependent problem
        let! fit = Fitter.fit problem cancellation penalty
        // The baseline is the model without the columns that a positive strength would penalize.
        let! baseline = Problem.create settings 1 (Workers.serial cancellation) data

        return
            { fit with
                Explained =
                    if baseline.NullLoss > 0.0 then
                        max 0.0 (1.0 - (fit.Objective - problem.Constant) / baseline.NullLoss)
                    else
                        0.0
            }
    }
