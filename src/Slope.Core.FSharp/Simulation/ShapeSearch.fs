/// Finds the shape that serves a goal best on given columns. The lasso and the theory's best two levels are always
/// simulated. If the theory mispredicts the better of them, as it does among near copies, its optimum is no guide, and
/// a local search over the ratio and the top goes on from the best two levels so far.
module internal Slope.Core.Simulation.ShapeSearch

open System
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation.Correction

/// Shapes are compared on at most this many runs. A learned signal has more, but they count as this many, or else any
/// trifling gain would be significant.
[<Literal>]
let private MostRuns = 64

/// The theory is a guide if it predicts the FDP of the best shape to within this, and its TPP to within twice this.
/// On congress109, permeability and tecator, searching all the same takes up to twice as long, and lowers no FDP by more
/// than 0.01.
[<Literal>]
let private Agreement = 0.06

/// The local search tries at most this many shapes, which are two rounds of four neighbours. With 20 signals on
/// tecator, it raises the TPP at an FDP of 0.7 from 0.70 to 0.85.
[<Literal>]
let private MostNeighbours = 8

/// Two levels must beat the lasso by this many standard errors, so that chance seldom takes the simpler penalty away.
[<Literal>]
let private Significance = 2.0

let private twoLevels (job: Job) (ratio: float) (top: float) : Shape =
    Shape.TwoLevel(ratio, Split.Top(Math.Clamp(int (round top), 1, max 1 (job.Planting.Columns.Features - 1))))

/// The theory's optimum. If there is none, or it is nearly the lasso, which is simulated anyway, the search starts from
/// a ratio of 1/2 and a top of as many features as there are signals.
let private firstShape (control: Control) (job: Job) : Result<Shape, SlopeError> =
    match
        Design.create control job.Planting.Setting job.Goal
        |> Result.map _.TwoLevel.Penalty.Shape
    with
    | Error(InvalidArgument _ as error) -> Error error
    | Ok(Shape.TwoLevel(ratio, _) as shape) when ratio < 0.95 -> Ok shape
    | _ -> Ok(twoLevels job 0.5 (float job.Planting.Signals))

/// A third of the top and three times it, and half and twice the odds r/(1 − r), which keeps the ratio r within (0, 1).
let private neighbours (job: Job) (shape: Shape) : Shape list =
    match shape with
    | Shape.TwoLevel(ratio, Split.Top top) ->
        let withOdds (factor: float) : Shape =
            twoLevels job (factor * ratio / (1.0 + (factor - 1.0) * ratio)) (float top)

        [
            withOdds 0.5
            twoLevels job ratio (float top * 3.0)
            twoLevels job ratio (float top / 3.0)
            withOdds 2.0
        ]
    | _ -> []

/// A step there and back changes a ratio by rounding.
let private isSame (one: Shape) (other: Shape) : bool =
    match one, other with
    | Shape.TwoLevel(ratio, split), Shape.TwoLevel(otherRatio, otherSplit) ->
        split = otherSplit && abs (ratio - otherRatio) < 1e-9
    | _ -> one = other

let private agreesWithTheory (job: Job) (found: Corrected) : bool =
    Prediction.tryAt job.Planting.Setting (found.Lambda / job.Planting.ToFit) found.Shape
    |> Option.exists (fun theory ->
        abs (theory.Tpp - found.Tpp.Mean) <= 2.0 * Agreement
        && abs (theory.Fdp - found.Fdp.Mean) <= Agreement)

/// The best first. The lasso comes before any shape that does not beat it in a paired test on their common runs.
let inOrder (goal: Goal) (lasso: Corrected) (others: Corrected list) : Corrected list =
    let beatsLasso (other: Corrected) : bool =
        if meets goal lasso && meets goal other then
            let gain =
                {
                    Values = Array.map2 (-) (costs goal lasso) (costs goal other)
                }

            let error =
                defaultArg gain.StandardDeviation infinity
                / sqrt (float (min MostRuns gain.Values.Length))

            gain.Mean > Significance * error
        else
            rank goal other < rank goal lasso

    let ahead, behind = others |> List.sortBy (rank goal) |> List.partition beatsLasso
    ahead @ lasso :: behind

/// A shape's pilot, and then the runs on which all shapes are compared, unless the pilot rules the shape out.
let private tryShape (control: Control) (job: Job) (shape: Shape) : Result<Corrected, SlopeError> =
    let quiet = Workers.quiet control

    pilot quiet job shape
    |> Result.bind (fun found ->
        if mayReach job.Goal found then
            refine quiet job Stage.Comparison (runsWithin 12 MostRuns job) found
        else
            Ok found)

/// For a TPP goal that no shape has met: the best two levels at ever lower ratios, each simulated only when it is read.
/// As the ratio goes to 0 every feature is selected, so some ratio reaches any TPP. The ratio is multiplied by 0.6, and
/// that factor is squared four times, down to 3e-4. A TPP of 0.7 with 119 signals on wheat needs this.
let lowerRatios (control: Control) (job: Job) (tried: Corrected list) : Result<Corrected, SlopeError> seq =
    match job.Goal, tried |> List.map _.Shape |> List.tryFind _.IsTwoLevel with
    | Goal.Tpp _, Some(Shape.TwoLevel(ratio, split)) ->
        Seq.init 5 (fun step -> tryShape control job (Shape.TwoLevel(ratio * pown 0.6 (pown 2 step), split)))
    | _ -> Seq.empty

/// All the shapes that were tried, the best first.
let run (control: Control) (job: Job) : Result<Corrected list, SlopeError> =
    let attempt (index: int) (shape: Shape) : Result<Corrected, SlopeError> =
        // The number of shapes is not known in advance, so each counts as 30% of what is left.
        control.Progress(1.0 - pown 0.7 index)
        tryShape control job shape

    let tryNeighbour (lasso: Corrected) (tried: Corrected list) : Result<Corrected list, SlopeError> option =
        let leader = List.head (inOrder job.Goal lasso tried)

        if meets job.Goal leader && agreesWithTheory job leader then
            None
        else
            neighbours job (List.minBy (rank job.Goal) tried).Shape
            |> List.tryFind (fun shape -> not (tried |> List.exists (_.Shape >> isSame shape)))
            |> Option.map (attempt (tried.Length + 1) >> Result.map (fun found -> tried @ [ found ]))

    result {
        let! shape = firstShape (Workers.quiet control) job
        let! lasso = attempt 0 Shape.Lasso
        let! first = attempt 1 shape
        let! tried = Ok [ first ] |> repeat MostNeighbours (tryNeighbour lasso)
        return inOrder job.Goal lasso tried
    }
