namespace Slope.Core.Theory

open System
open Slope.Core

/// What a penalty is designed for.
[<RequireQualifiedAccess>]
type Goal =
    /// The least MSE.
    | LeastMse
    /// The least FDP at this TPP.
    | Tpp of tpp: float
    /// The highest TPP with at most this FDP.
    | Fdp of budget: float

/// The best penalties for a goal. Each prediction holds its penalty, and is what the theory predicts for it.
[<NoComparison>]
type Design =
    {
        /// The best two levels. They have a whole top if the setting has a number of features.
        TwoLevel: Prediction
        /// The best lasso, if one meets the goal.
        Lasso: Prediction option
        /// The 2-level penalty in the units of a fit on standardized columns, if the setting has a number of rows.
        FitPenalty: Penalty option
    }

/// Turns a goal into a penalty.
[<RequireQualifiedAccess>]
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Design =
    /// A budget that only a TPP below this can keep is out of reach.
    [<Literal>]
    let private LeastUsefulTpp = 1e-6

    /// The search aims this share below an FDP budget, so that rounding cannot pass it.
    [<Literal>]
    let private BudgetMargin = 1e-6

    /// A budget of 1 − ε is met by selecting everything, whose FDP is 1 − ε only to rounding.
    [<Literal>]
    let private Rounding = 1e-14

    /// The relative error that a designed penalty may have in its TPP.
    [<Literal>]
    let private TppTolerance = 1e-5

    let private meets (goal: Goal) (prediction: Prediction) : bool =
        match goal with
        | Goal.LeastMse -> true
        | Goal.Tpp tpp -> abs (prediction.Tpp - tpp) <= TppTolerance * tpp
        | Goal.Fdp budget -> prediction.Fdp <= budget * (1.0 + Rounding) && prediction.Tpp >= LeastUsefulTpp

    /// Lower is better. At a given TPP, a lower MSE is a lower τ and so a lower FDP.
    let private cost (goal: Goal) (prediction: Prediction) : float * float =
        match goal with
        | Goal.Fdp _ -> -prediction.Tpp, prediction.Mse
        | _ -> prediction.Mse, 0.0

    let private bestOf (goal: Goal) (candidates: Prediction option list) : Prediction option =
        candidates
        |> List.choose id
        |> List.filter (meets goal)
        |> List.sortBy (cost goal)
        |> List.tryHead

    /// The zero-threshold that a goal asks for at each τ. The least MSE leaves it free.
    let private thresholdRule (setting: Setting) (goal: Goal) : (Observation -> float) option =
        match goal with
        | Goal.LeastMse -> None
        | Goal.Tpp tpp -> Some(FixedPrior.thresholdAtTpp tpp)
        | Goal.Fdp budget when budget * (1.0 + Rounding) >= 1.0 - setting.Epsilon -> Some(fun _ -> 0.0)
        | Goal.Fdp budget -> Some(FixedPrior.thresholdAtFdp (budget * (1.0 - BudgetMargin)))

    let private exactRecovery: SlopeError =
        NoAnswer
            "With so little noise, two levels recover this signal exactly as the strength falls to 0, so no penalty is best. Give a larger sigma."

    /// The best of a family, as the prediction for the penalty that a user is handed.
    let private search
        (control: Control)
        (setting: Setting)
        (goal: Goal)
        (bound: float)
        (family: FixedPrior.Family, shapeOf: Observation -> LimitingFunction -> Shape)
        : Result<(float * Prediction) option, SlopeError> =
        let best (law: Observation) =
            control.Cancellation.ThrowIfCancellationRequested()

            match thresholdRule setting goal with
            | Some thresholdOf -> family law (thresholdOf law)
            | None -> FixedPrior.overThresholds family law

        let predict (logExcess: float) =
            let law = FixedPrior.lawAt setting logExcess
            let eta = (best law).Eta

            FixedPrior.strengthPerAlpha setting logExcess eta
            |> Option.map (fun strength -> Penalty.create (eta.High * strength / setting.Scale) (shapeOf law eta))
            |> Option.bind (Result.bind (Prediction.ofPenalty setting) >> Result.toOption)
            |> Option.map (fun prediction -> logExcess, prediction)

        match FixedPrior.leastFeasible setting best bound with
        | Some logExcess when logExcess <= StateEvolution.leastLogExcess setting -> Error exactRecovery
        | found -> Ok(Option.bind predict found)

    /// The families whose split is a whole top on either side of the best split.
    let private wholeTops
        (features: int)
        (split: float)
        : (FixedPrior.Family * (Observation -> LimitingFunction -> Shape))[] =
        [| floor; ceil |]
        |> Array.map (fun round -> Math.Clamp(int (round (split * float features)), 1, max 1 (features - 1)))
        |> Array.distinct
        |> Array.map (fun top ->
            LeastRisk.atSplit (float top / float features), (fun _ -> LimitShape.twoLevels (Split.Top top)))

    /// The best two levels and the best lasso, where they meet the goal.
    let private solve
        (control: Control)
        (setting: Setting)
        (goal: Goal)
        : Result<Prediction option * Prediction option, SlopeError> =
        let find = search control setting goal

        let asTwoLevels (lasso: Prediction) =
            let split =
                if setting.Features.IsSome then
                    Split.Top 1
                else
                    Split.Fraction 1.0

            Penalty.create lasso.Lambda1 (Shape.TwoLevel(1.0, split))
            |> Result.bind (Prediction.ofPenalty setting)
            |> Result.toOption

        result {
            let floor = FixedPrior.generalBound setting (fun _ -> 0.0)
            let! free = find floor (LeastRisk.twoLevels, LimitShape.attaining)
            let bound = free |> Option.fold (fun _ (logExcess, _) -> logExcess) floor
            let! onBudget = find bound (LeastRisk.lasso, (fun _ _ -> Shape.Lasso))

            let withinBudget =
                if goal.IsFdp then
                    FixedPrior.mostPowerfulLasso setting
                else
                    None

            let lasso =
                bestOf goal [ Option.map snd onBudget; withinBudget ]
                |> Option.filter (fun found -> found.Lambda1 > 0.0)

            let! candidates =
                match setting.Features, free with
                | Some features, Some(_, best) ->
                    let families = wholeTops features (defaultArg best.Split 1.0)

                    Workers.init control families.Length (fun index -> find bound families[index])
                    |> allOk
                | _ -> Ok [| free |]

            let positive =
                [
                    for found in candidates -> found |> Option.map snd |> Option.filter (fun two -> two.Lambda1 > 0.0)
                ]

            return bestOf goal (positive @ [ Option.bind asTwoLevels lasso ]), lasso
        }

    /// Why a goal is out of reach, with the nearest one that is not.
    let private outOfReach (control: Control) (setting: Setting) (goal: Goal) : SlopeError =
        let bestFor (other: Goal) =
            solve control setting other |> Result.toOption |> Option.bind fst

        match goal with
        | Goal.Fdp budget ->
            match bestFor (Goal.Tpp(2.0 * LeastUsefulTpp)) with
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
        | Goal.Fdp budget ->
            require
                (budget >= 0.0 && budget <= 1.0)
                "fdp"
                $"An FDP budget must be from 0 to 1, but it is {show budget}."

    /// The best 2-level penalty for a goal, with the best lasso beside it.
    let create (control: Control) (setting: Setting) (goal: Goal) : Result<Design, SlopeError> =
        result {
            do! checkGoal goal

            match!
                if goal = Goal.Fdp 0.0 && setting.Epsilon < 1.0 then
                    Ok(None, None)
                else
                    solve control setting goal
            with
            | None, _ -> return! Error(outOfReach control setting goal)
            | Some best, lasso ->
                let forFit (rows: int) =
                    { best.Penalty with
                        Strength = best.Penalty.Lambda * (setting.Scale / sqrt (float rows))
                    }

                return
                    {
                        TwoLevel = best
                        Lasso = lasso
                        FitPenalty = Option.map forFit setting.Rows
                    }
        }
