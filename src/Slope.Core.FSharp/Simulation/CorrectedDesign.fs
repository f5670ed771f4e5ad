namespace Slope.Core.Simulation

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory

/// A design whose strength was set by simulation on given columns, with what it did in runs that had no part in that.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type CorrectedDesign internal (design: Design, observed: SimulationResult, lassoObserved: SimulationResult option) =
    /// The corrected penalties, each with the theory's prediction for it. Two levels that gain nothing are the lasso.
    member _.Design: Design = design

    /// What the design's penalty did.
    member _.Observed: SimulationResult = observed

    /// What the best lasso did in the first of the same runs, if one meets the goal.
    member _.LassoObserved: SimulationResult option = lassoObserved

    member internal _.Printed: string =
        let cells (result: SimulationResult) : string[] =
            [| result.Tpp; result.Fdp; result.Mse |] |> Array.map _.Observed.Briefly

        design.Describe("on these columns", cells observed, Option.map cells lassoObserved)

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Turns a goal into a penalty that keeps it on given columns.
[<RequireQualifiedAccess>]
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module CorrectedDesign =
    [<Literal>]
    let private LeastRuns = 32

    /// A tight FDP budget selects few features, so its runs vary most and cost least.
    let private mostRuns (goal: Goal) : int = if goal.IsFdp then 1500 else 600

    /// The lasso, when it is there only to compare with, gets at most this many runs.
    [<Literal>]
    let private RivalRuns = 150

    /// The standard error that the last correction, and the observed TPP and FDP, aim for.
    [<Literal>]
    let private Precision = 0.007

    /// A tight FDP budget asks for a standard error of this share of itself instead.
    [<Literal>]
    let private RelativePrecision = 0.15

    /// A shape may meet the goal in few runs and miss it in many. The next best then takes over, so many times.
    [<Literal>]
    let private MostFinalists = 3

    let private runsFor (goal: Goal) (most: int) (quantities: Measured list) : int =
        let precision =
            match goal with
            | Goal.Fdp budget when budget > 0.0 -> min Precision (RelativePrecision * budget)
            | _ -> Precision

        let deviation =
            quantities
            |> List.map (fun each -> defaultArg each.StandardDeviation 0.0)
            |> List.max

        int (Math.Clamp(ceil (pown (deviation / precision) 2), float LeastRuns, float most))

    let private describe (found: Correction.Found) : string =
        let ratio, top =
            match found.Shape with
            | Shape.TwoLevel(ratio, Split.Top top) -> ratio, top
            | _ -> 1.0, 1

        $"a TPP of %.3f{found.Tpp.Mean} at an FDP of %.3f{found.Fdp.Mean}, in a fit with lambda {show found.Strength}, ratio {show ratio} and top {top}"

    /// Why a goal is out of reach, with the best that was reached.
    let private outOfReach
        (control: Control)
        (planting: Planting)
        (seed: int)
        (goal: Goal)
        (tried: Correction.Found list)
        : Result<'T, SlopeError> =
        match goal with
        | Goal.Fdp budget ->
            let seeds = ShapeSearch.seedsOf seed 5 RivalRuns

            Shape.Lasso :: (tried |> List.truncate MostFinalists |> List.map _.Shape)
            |> List.distinct
            |> List.map (Correction.mostCautious { control with Progress = ignore } planting seeds)
            |> Array.ofList
            |> allOk
            |> Result.bind (fun cautious ->
                NoAnswer
                    $"On these columns no penalty was found that keeps the FDP within {show budget} other than by often selecting nothing. The best within reach is {describe (cautious |> Array.minBy _.Fdp.Mean)}."
                |> Error)
        | _ ->
            NoAnswer
                $"On these columns no penalty was found that reaches this TPP. The best within reach is {describe (tried |> List.maxBy _.Tpp.Mean)}."
            |> Error

    /// The first of some shapes that still meets the goal when its strength is set on enough runs.
    let private firstToHold
        (control: Control)
        (planting: Planting)
        (seed: int, most: int)
        (goal: Goal)
        (finalists: Result<Correction.Found, SlopeError> seq)
        : Result<Correction.Found option, SlopeError> =
        let sharpen (found: Correction.Found) : Result<Correction.Found, SlopeError> =
            match Correction.fixedQuantity goal found with
            | Some quantity when Correction.meets goal found ->
                Correction.sharpen
                    control
                    planting
                    goal
                    (ShapeSearch.seedsOf seed 3 (runsFor goal most [ quantity ]))
                    found
            | _ -> Ok found

        finalists
        |> Seq.map (Result.bind sharpen)
        |> Seq.tryFind (Result.forall (Correction.meets goal))
        |> Option.fold (fun _ first -> Result.map Some first) (Ok None)

    /// Fits from scratch to signals that no earlier stage has seen.
    let private observe
        (control: Control)
        (planting: Planting)
        (seed: int)
        (runs: int)
        (found: Correction.Found)
        : Result<SimulationResult, SlopeError> =
        let settings =
            { SimulationSettings.Default with
                Runs = runs
                Seed = SeededRandom.derive seed -4
            }

        Penalty.create
            (found.Strength / planting.ToFit)
            (if found.Shape.IsLasso then
                 Shape.TwoLevel(1.0, Split.Top 1)
             else
                 found.Shape)
        |> Result.bind (Simulation.planFor (Some planting) settings planting.Setting)
        |> Result.bind (Simulation.complete control runs)

    /// What the lasso does at the same goal, if it meets it.
    let private rival
        (control: Control)
        (planting: Planting)
        (seed: int)
        (goal: Goal)
        (runs: int)
        (lassos: Correction.Found list)
        : Result<SimulationResult option, SlopeError> =
        result {
            match! firstToHold (Workers.during 0.0 0.5 control) planting (seed, RivalRuns) goal (Seq.map Ok lassos) with
            | None -> return None
            | Some lasso ->
                return!
                    observe (Workers.during 0.5 1.0 control) planting seed (min runs RivalRuns) lasso
                    |> Result.map Some
        }

    let private correct
        (control: Control)
        (planting: Planting)
        (seed: int)
        (goal: Goal)
        : Result<CorrectedDesign, SlopeError> =
        result {
            let! tried = ShapeSearch.run (Workers.during 0.0 0.5 control) planting seed goal
            let meeting = tried |> List.filter (Correction.meets goal)

            let finalists =
                Seq.append
                    (meeting |> List.truncate MostFinalists |> Seq.map Ok)
                    (ShapeSearch.wider control planting seed goal tried)

            match! firstToHold (Workers.during 0.5 0.7 control) planting (seed, mostRuns goal) goal finalists with
            | None -> return! outOfReach control planting seed goal tried
            | Some best ->
                let runs = runsFor goal (mostRuns goal) [ best.Tpp; best.Fdp ]
                let! observed = observe (Workers.during 0.7 0.9 control) planting seed runs best

                let! lasso =
                    if best.Shape.IsLasso then
                        Ok(Some observed)
                    else
                        rival
                            (Workers.during 0.9 1.0 control)
                            planting
                            seed
                            goal
                            runs
                            (meeting |> List.filter _.Shape.IsLasso)

                let design =
                    {
                        TwoLevel = observed.Prediction
                        Lasso = lasso |> Option.map _.Prediction
                        FitPenalty =
                            Some
                                { observed.Prediction.Penalty with
                                    lambda = best.Strength
                                }
                    }

                control.Progress 1.0
                return CorrectedDesign(design, observed, lasso)
        }

    /// Starts from the theory's optimum, and corrects it by simulation. The setting must have given columns.
    let create (control: Control) (seed: int) (setting: Setting) (goal: Goal) : Result<CorrectedDesign, SlopeError> =
        match Planting.ofSetting setting with
        | None ->
            Error(InvalidArgument("setting", "A design is corrected on given columns, and this setting has none."))
        | Some planting -> correct (Workers.onward control) planting seed goal
