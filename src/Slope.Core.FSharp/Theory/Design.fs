namespace Slope.Core.Theory

open Slope.Core

/// The best penalties for a goal. Each prediction holds its penalty, and is what the theory predicts for it.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type Design =
    {
        /// The best two levels. Their split is a count if the setting has a number of features.
        TwoLevel: Prediction
        /// The best lasso, if one meets the goal.
        Lasso: Prediction option
        /// The 2-level penalty in the units of a fit on standardized columns, if the setting has a number of rows.
        FitPenalty: Penalty option
    }

    /// The penalty, and a table of its TPP, FDP and MSE beside the lasso's.
    member internal this.Describe(source: string, twoLevels: string[], lasso: string[] option) : string =
        Summary.lines
            [
                match this.FitPenalty with
                | Some penalty -> $"For a fit: {penalty}"
                | None -> $"On the paper's scale: {this.TwoLevel.Penalty}"
                yield!
                    Summary.table
                        [
                            [| source; "TPP"; "FDP"; "MSE" |]
                            [| "two levels"; yield! twoLevels |]
                            for cells in Option.toList lasso do
                                [| "lasso"; yield! cells |]
                        ]
                if lasso.IsNone then
                    "No lasso meets the goal."
            ]

    member internal this.Printed: string =
        let cells (prediction: Prediction) : string[] =
            Array.map Summary.number [| prediction.Tpp; prediction.Fdp; prediction.Mse |]

        this.Describe("predicted", cells this.TwoLevel, Option.map cells this.Lasso)

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Turns a goal into a penalty.
[<RequireQualifiedAccess>]
module Design =
    /// Why a goal is out of reach, with the nearest one that is not.
    let private outOfReach (control: Control) (setting: Setting) (goal: Goal) : SlopeError =
        let bestFor (other: Goal) =
            DesignSearch.solve control setting other |> Result.toOption |> Option.bind fst

        match goal with
        | Goal.Fdp budget ->
            match bestFor (Goal.Tpp(2.0 * DesignSearch.MinUsefulTpp)) with
            | Some nearest when nearest.Fdp > budget ->
                NoAnswer
                    $"No penalty keeps the FDP within {show budget} and still finds one signal in a million. The nearest goal within reach is an FDP of {show nearest.Fdp}."
            | _ ->
                NoAnswer
                    $"An FDP of {show budget} is below what double precision resolves. The nearest goal within reach is any FDP above 1e-300."
        | _ ->
            match Tradeoff.lassoLimit setting with
            | Some limit when goal.IsTpp && setting.Features.IsSome ->
                NoAnswer
                    $"With so few features, no whole top reaches this TPP. The nearest goal that is sure to be within reach is the lasso's TPP of {show limit}."
            | _ -> NoAnswer "The prior and the noise are too far apart in size for double precision. Bring them closer."

    let private checkGoal (goal: Goal) : Result<unit, SlopeError> =
        match goal with
        | Goal.LeastMse -> Ok()
        | Goal.Tpp tpp -> Tradeoff.checkTpp tpp
        | Goal.Fdp budget -> requireFraction "fdp" "An FDP budget" budget

    /// Chooses the search for a goal. If the signal can be recovered exactly, the TPP within an FDP budget tends to 1,
    /// and no penalty attains the supremum. The design then aims to miss one signal in a million.
    let private solve
        (control: Control)
        (setting: Setting)
        (goal: Goal)
        : Result<Prediction option * Prediction option, SlopeError> =
        if goal = Goal.Fdp 0.0 && setting.Epsilon < 1.0 then
            Ok(None, None)
        elif goal.IsLeastMse && setting.Spectrum.IsSome then
            Ok(MseSearch.solve control setting)
        else
            match DesignSearch.solve control setting goal with
            | Error _ when goal.IsFdp ->
                let within = Option.filter (DesignSearch.meets goal)

                DesignSearch.solve control setting (Goal.Tpp(1.0 - DesignSearch.MinUsefulTpp))
                |> Result.map (fun (twoLevel, lasso) -> within twoLevel, within lasso)
            | found -> found

    /// The best 2-level penalty for a goal, with the best lasso beside it. On given columns, CorrectedDesign goes on
    /// to check and correct it.
    let create (control: Control) (setting: Setting) (goal: Goal) : Result<Design, SlopeError> =
        result {
            do! checkGoal goal

            match! solve control setting goal with
            | None, _ -> return! Error(outOfReach control setting goal)
            | Some best, lasso ->
                let forFit (rows: int) =
                    Penalty.withLambda (best.Penalty.Lambda * (setting.Scale / sqrt (float rows))) best.Penalty

                return
                    {
                        TwoLevel = best
                        Lasso = lasso
                        FitPenalty = Option.map forFit setting.Rows
                    }
        }
