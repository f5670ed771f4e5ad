namespace Slope.Core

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
        requireProperFraction "fdr" "The false discovery rate" q

    /// The loss of the unpenalized fit of the data's response to some columns alone.
    let internal lossOn
        (settings: FitSettings)
        (control: Control)
        (data: Data)
        (columns: float[][])
        : Result<float, SlopeError> =
        result {
            // A column of zeros takes no part in the fit, and spares the empty set a case of its own.
            let! matrix =
                Matrix.ofColumns data.X.Rows (Array.append columns [| Array.zeroCreate data.X.Rows |])

            let only =
                { data with
                    X = matrix
                    Incomplete = [||]
                }

            let! refit = Unpenalized.problemOf settings control.Cancellation only
            return refit.NullLoss
        }

    /// σ = √(RSS/(n − selected − 1)) from least squares on the selected columns, where the 1 is for an intercept.
    let private sigmaOf (problem: RowProblem) (control: Control) (selected: int[]) : Result<float, SlopeError> =
        let rows = Data.sampleSize problem.Data
        let df = rows - selected.Length - (if problem.Design.IsCentred then 1 else 0)

        result {
            do!
                requireAnswer
                    (df > 0)
                    $"The noise level cannot be estimated: {selected.Length} features were selected from {rows} rows. Give sigma, or a lower rate."

            let columns = Array.map (Matrix problem.Design.Store).Column selected
            let! loss = lossOn problem.Settings control problem.Data columns

            do!
                requireAnswer
                    (loss > 0.0)
                    "The noise level cannot be estimated: the response is fitted exactly. Give sigma."

            return sqrt (2.0 * loss * float rows / float df)
        }

    /// Of the rounds of a cycle, the one with the largest σ, which is the most cautious.
    let private ofCycle (rounds: (int[] * FdrSelection) list) : FdrSelection =
        { (rounds |> List.map snd |> List.maxBy _.Sigma) with
            Cycled = rounds.Length > 1
        }

    /// Alternates between estimating σ from a selection and selecting at that σ, until a selection recurs. `earlier`
    /// holds the rounds so far, the latest first, each with the selection that it started from.
    [<TailCall>]
    let rec private alternate
        (round: int[] -> Result<FdrSelection, SlopeError>)
        (earlier: (int[] * FdrSelection) list)
        (selected: int[])
        : Result<FdrSelection, SlopeError> =
        match round selected with
        | Error error -> Error error
        | Ok latest ->
            let rounds, next = (selected, latest) :: earlier, Fit.selected latest.Fit

            match rounds |> List.tryFindIndex (fun (start, _) -> start = next) with
            | Some back -> Ok(ofCycle (List.take (back + 1) rounds))
            | None when rounds.Length >= MaxRounds -> Ok(ofCycle (List.take (MaxRounds / 2) rounds))
            | None -> alternate round rounds next

    /// Selects features at the rate q. Without a noise level, it is estimated by iteration.
    let run
        (settings: FitSettings)
        (control: Control)
        (q: float)
        (sigma: float option)
        (data: Data)
        : Result<FdrSelection, SlopeError> =
        result {
            do! checkRate q
            do! Data.requirePlainResponse "Selection at a false discovery rate" data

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

            let selectAt (level: float) : Result<FdrSelection, SlopeError> =
                Penalty.unchecked (level / sqrt (float (Data.sampleSize data))) (Shape.Gaussian(q, None))
                |> Fitter.fit problem.Problem control.Cancellation
                |> Result.map (fun fit ->
                    {
                        Fit = fit
                        Sigma = level
                        Cycled = false
                    })

            let kept =
                problem.Design.Views[problem.Design.PenalizedSlots ..] |> Array.map _.Column

            match sigma with
            | Some level -> return! selectAt level
            | None -> return! alternate (sigmaOf problem control >> Result.bind selectAt) [] kept
        }
