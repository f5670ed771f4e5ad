namespace Slope.Core.Simulation

open System
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation.Correction

/// A design whose strength was set by simulation on given columns, with its rates in further, independent runs. For a
/// learned signal, each run scores the fit to the response itself against one draw from the posterior.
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
module CorrectedDesign =
    /// The standard error that the final λ's rate, and the reported TPP and FDP, aim for. Two of them are under 0.015.
    [<Literal>]
    let private Precision = 0.007

    /// An FDP budget below 0.047 gets a standard error of this share of itself instead.
    [<Literal>]
    let private RelativePrecision = 0.15

    /// With this many runs, a standard error is itself known to 1/√(2·15), or 18%.
    [<Literal>]
    let private LeastRuns = 16

    /// The cap on the runs, which reaches the precision up to a standard deviation of 0.007·√600 = 0.17. A tight FDP
    /// budget selects few features, so its runs vary most and cost least, and the cap allows 0.27.
    let private mostRuns (goal: Goal) : int = if goal.IsFdp then 1500 else 600

    /// The cap for figures that only inform: the lasso beside the design, and the best within reach of a missed goal.
    [<Literal>]
    let private SideRuns = 150

    /// A shape may meet the goal in the comparison and miss it in the final runs. This many get their turn. Among 30
    /// designs on five of the benchmark's data sets, one needed the second and none the third.
    [<Literal>]
    let private MostFinalists = 3

    /// (s/precision)² runs, for the largest standard deviation s between the runs of some rates.
    let private runsFor (goal: Goal) (most: int) (rates: Measured list) : int =
        let precision =
            match goal with
            | Goal.Fdp budget when budget > 0.0 -> min Precision (RelativePrecision * budget)
            | _ -> Precision

        let deviation =
            rates |> List.map (_.StandardDeviation >> Option.defaultValue 0.0) |> List.max

        int (Math.Clamp(ceil (pown (deviation / precision) 2), float LeastRuns, float most))

    /// The ratio and the top that a design reports. The lasso is two equal levels.
    let private levelsOf (shape: Shape) : float * int =
        match shape with
        | Shape.TwoLevel(ratio, Split.Top top) -> ratio, top
        | _ -> 1.0, 1

    /// Why a goal is out of reach, with the best that was reached.
    let private outOfReach (control: Control) (job: Job) (tried: Corrected list) : Result<'T, SlopeError> =
        let refuse (missed: string) (best: Corrected) : Result<'T, SlopeError> =
            let ratio, top = levelsOf best.Shape

            noAnswer
                $"On these columns no penalty was found that {missed}. The best within reach is a TPP of {Summary.significant 3 1e9 best.Tpp.Mean} at an FDP of {Summary.significant 3 1e9 best.Fdp.Mean}, in a fit with lambda {show best.Lambda}, ratio {show ratio} and top {top}."

        match job.Goal with
        | Goal.Fdp budget ->
            Shape.Lasso :: (tried |> List.truncate MostFinalists |> List.map _.Shape)
            |> Array.ofList
            |> Array.distinct
            |> Array.map (leastFdp (Workers.quiet control) job SideRuns)
            |> allOk
            |> Result.map (Array.minBy _.Fdp.Mean)
            |> Result.bind (refuse $"keeps the FDP within {show budget} other than by often selecting nothing")
        | _ -> refuse "reaches this TPP" (tried |> List.maxBy _.Tpp.Mean)

    /// Sets the λ of a shape that meets the goal, on enough new runs for the precision. It may then miss the goal.
    let private finalize (control: Control) (job: Job) (most: int) (found: Corrected) : Result<Corrected, SlopeError> =
        match constrained job.Goal with
        | Some rate when meets job.Goal found ->
            refine control job Stage.Final (runsFor job.Goal most [ found.At rate ]) found
        | _ -> Ok found

    /// Fits a corrected penalty from a cold start, as a user would, to signals that no earlier stage has seen.
    let private observe
        (control: Control)
        (job: Job)
        (runs: int)
        (found: Corrected)
        : Result<SimulationResult, SlopeError> =
        let ratio, top = levelsOf found.Shape

        let settings =
            { SimulationSettings.Default with
                Runs = runs
                Seed = seedOf job Stage.Report
            }

        Penalty.create (found.Lambda / job.Planting.ToFit) (Shape.TwoLevel(ratio, Split.Top top))
        |> Result.bind (Simulation.planFor (Some job.Planting) settings job.Planting.Setting)
        |> Result.bind (fun plan -> plan.RunDesign(control, job.Planting) |> Result.map plan.Summarize)

    /// What the lasso does at the same goal, if it meets it.
    let private observeLasso
        (control: Control)
        (job: Job)
        (runs: int)
        (tried: Corrected list)
        : Result<SimulationResult option, SlopeError> =
        tried
        |> List.find _.Shape.IsLasso
        |> finalize (Workers.during 0.0 0.5 control) job SideRuns
        |> Result.bind (fun lasso ->
            if meets job.Goal lasso then
                observe (Workers.during 0.5 1.0 control) job (min runs SideRuns) lasso
                |> Result.map Some
            else
                Ok None)

    /// The best of the tried shapes that still meets the goal in the final runs.
    let private choose (control: Control) (job: Job) (tried: Corrected list) : Result<Corrected, SlopeError> =
        let finalists = tried |> List.filter (meets job.Goal) |> List.truncate MostFinalists

        Seq.append (Seq.map Ok finalists) (ShapeSearch.lowerRatios control job tried)
        |> Seq.map (Result.bind (finalize control job (mostRuns job.Goal)))
        |> Seq.tryFind (Result.forall (meets job.Goal))
        |> Option.defaultWith (fun () -> outOfReach control job tried)

    let private correct (control: Control) (job: Job) : Result<CorrectedDesign, SlopeError> =
        result {
            let! tried = ShapeSearch.run (Workers.during 0.0 0.5 control) job
            let! best = choose (Workers.during 0.5 0.7 control) job tried
            let runs = runsFor job.Goal (mostRuns job.Goal) [ best.Tpp; best.Fdp ]
            let! observed = observe (Workers.during 0.7 0.9 control) job runs best

            let! lasso =
                if best.Shape.IsLasso then
                    Ok(Some observed)
                else
                    observeLasso (Workers.during 0.9 1.0 control) job runs tried

            let design =
                {
                    TwoLevel = observed.Prediction
                    Lasso = lasso |> Option.map _.Prediction
                    FitPenalty = Some(Penalty.unchecked best.Lambda observed.Prediction.Penalty.Shape)
                }

            control.Progress 1.0
            return CorrectedDesign(design, observed, lasso)
        }

    /// Starts from the theory's optimum, and corrects it by simulation. The setting must have given columns.
    let create (control: Control) (seed: int) (setting: Setting) (goal: Goal) : Result<CorrectedDesign, SlopeError> =
        match Planting.ofSetting setting with
        | None -> invalid "setting" "A design is corrected on given columns, and this setting has none."
        | Some planting ->
            correct
                (Workers.onward control)
                {
                    Planting = planting
                    Goal = goal
                    Seed = seed
                }
