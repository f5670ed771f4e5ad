namespace Slope.Core

open Slope.Core.Problems
open Slope.Core.Fitting

/// The strengths of a path. Start from Default.
type PathSettings =
    {
        /// How many strengths, evenly spaced in the logarithm from the smallest that selects no feature.
        Steps: int
        /// The last strength over the first. None is 0.01 with more features than rows, and 0.0001 otherwise.
        MinRatio: float option
        /// Strengths to use in place of those, if any.
        Lambdas: float list
        /// Whether to end once the model explains 99.9% of the deviance. It does not apply to given strengths.
        StopEarly: bool
    }

    /// Up to 50 steps.
    static member Default: PathSettings =
        {
            Steps = 50
            MinRatio = None
            Lambdas = []
            StopEarly = true
        }

/// Fits models at given penalties.
[<RequireQualifiedAccess>]
module Regression =
    /// A path ends early at this share of the deviance, beyond which separable classes only grow their coefficients.
    [<Literal>]
    let private Saturated = 0.999

    [<Literal>]
    let private MaxSteps = 100_000

    /// Minimizes the loss plus the penalty.
    let fit (settings: FitSettings) (control: Control) (penalty: Penalty) (data: Data) : Result<Fit, SlopeError> =
        if penalty.Lambda = 0.0 && penalty.Ridge = 0.0 then
            Unpenalized.fit settings control.Cancellation penalty data
        else
            RowProblem.create settings 1 control data
            |> Result.bind (fun rows -> Fitter.fit rows.Problem control.Cancellation penalty)

    /// The smallest strength of a shape at which no penalized feature is selected.
    let largestLambda (settings: FitSettings) (shape: Shape) (data: Data) : Result<float, SlopeError> =
        result {
            do! ShapeChecks.check shape
            let! rows = RowProblem.create settings System.Int32.MaxValue Control.Default data
            return! Path.largestLambda shape rows.Problem
        }

    let private strengths (path: PathSettings) (rows: RowProblem) (shape: Shape) : Result<float[], SlopeError> =
        let isWide = rows.Design.PenalizedSlots > Data.sampleSize rows.Data
        let ratio = path.MinRatio |> Option.defaultValue (if isWide then 0.01 else 1e-4)

        result {
            do!
                require
                    (path.Steps >= 1 && path.Steps <= MaxSteps)
                    "steps"
                    $"A path has from 1 to {MaxSteps} steps, not {path.Steps}."

            do! requireProperFraction "minRatio" "The least ratio of strengths" ratio

            return!
                if path.Lambdas.IsEmpty then
                    Path.geometricGrid (ratio ** (1.0 / float (max 1 (path.Steps - 1)))) path.Steps shape rows.Problem
                else
                    Path.listedGrid path.Lambdas
        }

    /// Fits a penalty's shape and ridge at falling strengths. Its own strength plays no part.
    let pathLike
        (settings: FitSettings)
        (path: PathSettings)
        (control: Control)
        (penalty: Penalty)
        (data: Data)
        : Result<Fit[], SlopeError> =
        result {
            let! rows = RowProblem.create settings 1 control data

            let! lambdas =
                if penalty.Ridge > 0.0 && List.contains 0.0 path.Lambdas then
                    Path.listedGrid (List.filter ((<>) 0.0) path.Lambdas)
                    |> Result.map (fun positive -> Array.append positive [| 0.0 |])
                else
                    strengths path rows penalty.Shape

            let! solutions = Path.follow control (Path.penalties penalty lambdas) rows.Problem

            let! fits =
                solutions
                |> Path.modelsUntil (fun fits ->
                    control.Progress(float fits.Count / float lambdas.Length)

                    path.StopEarly
                    && path.Lambdas.IsEmpty
                    && fits[fits.Count - 1].Explained >= Saturated)

            control.Progress 1.0
            return fits
        }

    /// Fits a shape at falling strengths. A relaxed path ends where its fits cease to exist.
    let path
        (settings: FitSettings)
        (path: PathSettings)
        (control: Control)
        (shape: Shape)
        (data: Data)
        : Result<Fit[], SlopeError> =
        Penalty.create 1.0 shape
        |> Result.bind (fun penalty -> pathLike settings path control penalty data)
