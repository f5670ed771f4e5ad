namespace Slope.Core.Problems

open System.Threading
open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Losses

/// A problem with the rows that it was made from. For summary statistics, those are the panel's.
[<NoComparison; NoEquality>]
type internal RowProblem =
    {
        Problem: Problem
        Data: Data
        Design: DesignMatrix
    }

    member this.Settings: FitSettings = this.Problem.Settings
    member this.Outputs: int = this.Problem.Outputs
    member this.NullLoss: float = this.Problem.NullLoss

module internal RowProblem =
    let private checkUnscaled (settings: FitSettings) (data: Data) (design: DesignMatrix) : Result<unit, SlopeError> =
        let views = if settings.Standardize then [||] else design.Views

        DesignMatrix.rootMeanSquares design views
        |> requireEach LeastSquares.isSafeToSquare "data" (fun slot ->
            $"Column {data.ColumnName.Invoke views[slot].Column} is too large or too small to square. Rescale it, or standardize.")

    let private withRows (data: Data) (design: DesignMatrix) (problem: Problem) : RowProblem =
        {
            Problem = problem
            Data = data
            Design = design
        }

    /// `problems` is the number of them that the job holds at once, which limits the memory of each.
    let create
        (settings: FitSettings)
        (problems: int)
        (control: Control)
        (data: Data)
        : Result<RowProblem, SlopeError> =
        result {
            do! FitChecks.check settings data
            let! outputs = FamilyChecks.check settings.Family data
            let settings = FitChecks.effective settings data

            let design =
                DesignMatrix.createOn (Workers.threads control) settings (FitChecks.hasInterceptColumn settings) data

            do! checkUnscaled settings data design

            let! problem =
                match data.Statistics with
                | Some statistics ->
                    require
                        settings.Intercept
                        "intercept"
                        "Summary statistics come from regressions with an intercept, so their model has one too."
                    |> Result.map (fun () ->
                        Problem.create settings design.Scaling [||] (StatisticsLoss.dataFit statistics design))
                | None when settings.Family.Kind.IsNumbers ->
                    LeastSquares.create settings (LeastSquares.gramOf problems control.Cancellation design) data design
                | None -> MaximumLikelihood.create settings outputs data design

            return withRows data design problem
        }

    /// The default least-squares problem of any response, on a design and a Gram matrix that all of them share.
    let forResponses
        (columns: Data)
        (design: DesignMatrix)
        : CancellationToken -> float[] -> Result<RowProblem, SlopeError> =
        let stored = ref None

        fun cancellation response ->
            let data =
                { columns with
                    Y = response
                    HasClasses = false
                }

            let gram =
                lock stored (fun () ->
                    if stored.Value.IsNone then
                        stored.Value <- LeastSquares.gramOf 1 cancellation design

                    stored.Value)

            LeastSquares.create FitSettings.Default gram data design
            |> Result.map (withRows data design)
