namespace Slope.Core

open Slope.Core.Numerics
open Slope.Core.Problems
open Slope.Core.Fitting

/// A fit whose penalty was set for a false discovery rate.
type FdrSelection =
    {
        /// The fit, with the Gaussian shape at the strength σ/√n.
        Fit: Fit
        /// The standard deviation σ of the noise, as given or estimated.
        Sigma: float
        /// Whether the estimate of σ went round a cycle, of which the largest was taken.
        Cycled: bool
    }

/// Selection at a false discovery rate (Bogdan, van den Berg, Sabatti, Su and Candès, 2015). The rate holds about
/// as asked for independent columns, Gaussian noise and a sparse signal.
[<RequireQualifiedAccess>]
module FdrSelection =
    [<Literal>]
    let private MaxRounds = 100

    let internal checkRate (q: float) : Result<unit, SlopeError> =
        require
            (q > 0.0 && q < 1.0)
            "fdr"
            $"The false discovery rate must lie strictly between 0 and 1, but it is {show q}."

    /// √(RSS/(n − selected − 1)) of least squares on the selected columns, where the 1 is for an intercept.
    let private noise (problem: RowProblem) (control: Control) (selected: int[]) : Result<float, SlopeError> =
        let rows = Data.sampleSize problem.Data

        let freedom =
            rows - selected.Length - (if problem.Problem.Settings.Intercept then 1 else 0)

        let source = Matrix problem.Design.Store
        // A column of zeros takes no part in the fit, and spares the empty selection a case of its own.
        let columns =
            Array.append (Array.map source.Column selected) [| Array.zeroCreate source.Rows |]

        result {
            do!
                if freedom > 0 then
                    Ok()
                else
                    Error(
                        NoAnswer
                            $"The noise level cannot be estimated: {selected.Length} features were selected from {rows} rows. Give sigma, or a lower rate."
                    )

            let! matrix = Matrix.ofColumns source.Rows columns

            let! refit =
                Unpenalized.problemOf
                    problem.Problem.Settings
                    control.Cancellation
                    { problem.Data with
                        X = matrix
                        Incomplete = [||]
                    }

            do!
                if refit.Problem.NullLoss > 0.0 then
                    Ok()
                else
                    Error(NoAnswer "The noise level cannot be estimated: the response is fitted exactly. Give sigma.")

            return sqrt (2.0 * refit.Problem.NullLoss * float rows / float freedom)
        }

    /// Alternates between the noise that a selection leaves and the selection at that noise, until a selection returns.
    let private estimate
        (fitAt: float -> Result<Fit, SlopeError>)
        (noiseOf: int[] -> Result<float, SlopeError>)
        (first: int[])
        : Result<FdrSelection, SlopeError> =
        // The latest round comes first, with the selection that it started from.
        let mutable rounds: (int[] * FdrSelection) list = []
        let mutable selected = first
        let mutable outcome = None

        let attempt (sigma: float) : Result<FdrSelection, SlopeError> =
            fitAt sigma
            |> Result.map (fun fit ->
                {
                    Fit = fit
                    Sigma = sigma
                    Cycled = false
                })

        let mostCautious (latest: (int[] * FdrSelection) list) : Result<FdrSelection, SlopeError> =
            Ok
                { (latest |> List.map snd |> List.maxBy _.Sigma) with
                    Cycled = latest.Length > 1
                }

        while outcome.IsNone do
            match Result.bind attempt (noiseOf selected) with
            | Error error -> outcome <- Some(Error error)
            | Ok round ->
                let next = Fit.selected round.Fit
                rounds <- (selected, round) :: rounds
                selected <- next

                outcome <-
                    match rounds |> List.tryFindIndex (fun (earlier, _) -> earlier = next) with
                    | Some back -> Some(mostCautious (List.take (back + 1) rounds))
                    | None when rounds.Length >= MaxRounds -> Some(mostCautious (List.take (MaxRounds / 2) rounds))
                    | None -> None

        outcome.Value

    /// Selects features at the rate q. Without a noise level, it is estimated by iteration.
    let run
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (sigma: float option)
        (data: Data)
        : Result<FdrSelection, SlopeError> =
        let shape = Shape.Gaussian(q, None)

        result {
            do! checkRate q

            let! settings, data =
                FitChecks.withoutFactors "Selection at a false discovery rate" settings data

            do!
                require
                    (settings.Family = Family.Gaussian)
                    "family"
                    "Selection at a false discovery rate is for the Gaussian family only."

            do!
                require
                    settings.Standardize
                    "standardize"
                    "Selection at a false discovery rate needs standardized columns."

            do!
                require
                    settings.Groups.IsNone
                    "groups"
                    "Selection at a false discovery rate is for single features, not groups."

            do!
                require
                    (sigma |> Option.forall (fun value -> value > 0.0 && value < infinity))
                    "sigma"
                    "The noise level sigma must be positive and finite."

            let! problem = RowProblem.create settings 1 control data

            let fitAt (level: float) : Result<Fit, SlopeError> =
                Penalty.unchecked (level / sqrt (float (Data.sampleSize data))) shape
                |> Fitter.fit problem.Problem control.Cancellation

            let kept =
                problem.Design.Views[problem.Design.PenalizedSlots ..] |> Array.map _.Column

            return!
                match sigma with
                | Some level ->
                    fitAt level
                    |> Result.map (fun fit ->
                        {
                            Fit = fit
                            Sigma = level
                            Cycled = false
                        })
                | None -> estimate fitAt (noise problem control) kept
        }
