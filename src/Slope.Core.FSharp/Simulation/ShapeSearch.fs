/// Which shape serves a goal best on given columns. The lasso and the theory's optimum are always simulated. Where the
/// theory misses what they do, as among near copies, its optimum is no guide, and a search goes on from the best.
module internal Slope.Core.Simulation.ShapeSearch

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory

[<Literal>]
let private ScoutRuns = 8

/// The shapes are compared on about this many planted signals in all.
[<Literal>]
let private ComparedSignals = 400

/// The theory is a guide if it has the FDP of the best shape to within this, and its TPP to twice this.
[<Literal>]
let private Agreement = 0.06

/// The search tries at most this many shapes.
[<Literal>]
let private MostShapes = 9

/// The last of these takes the ratio below a thousandth of itself.
[<Literal>]
let private WiderSteps = 5

[<Literal>]
let private TopFactor = 3.0

/// Two levels must beat the lasso by this many standard errors.
[<Literal>]
let private Significance = 2.0

/// Each stage has a seed of its own, so no run is used twice.
let seedsOf (seed: int) (stage: int) (runs: int) : int[] =
    Array.init runs (SeededRandom.derive (SeededRandom.derive seed -stage))

let private signalsOf (planting: Planting) : int =
    SeededProblem.signals planting.Setting.Epsilon planting.Columns.Features

let private twoLevels (planting: Planting) (ratio: float) (top: float) : Shape =
    Shape.TwoLevel(ratio, Split.Top(Math.Clamp(int (round top), 1, max 1 (planting.Columns.Features - 1))))

/// The theory's optimum. Where it has none, or that is the lasso, a top of as many as there are signals.
let private firstShape (control: Control) (planting: Planting) (goal: Goal) : Result<Shape, SlopeError> =
    match
        Design.create control planting.Setting goal
        |> Result.map _.TwoLevel.Penalty.Shape
    with
    | Error(InvalidArgument _ as error) -> Error error
    | Ok(Shape.TwoLevel(ratio, _) as shape) when ratio < 0.95 -> Ok shape
    | _ -> Ok(twoLevels planting 0.5 (float (signalsOf planting)))

let private neighbours (planting: Planting) (shape: Shape) : Shape list =
    match shape with
    | Shape.TwoLevel(ratio, Split.Top top) ->
        // Steps in the odds of the ratio keep it between 0 and 1.
        let withOdds (factor: float) : Shape =
            twoLevels planting (factor * ratio / (1.0 + (factor - 1.0) * ratio)) (float top)

        [
            withOdds 0.5
            twoLevels planting ratio (float top * TopFactor)
            twoLevels planting ratio (float top / TopFactor)
            withOdds 2.0
        ]
    | _ -> []

/// A step there and back changes a ratio by rounding.
let private isSame (one: Shape) (other: Shape) : bool =
    match one, other with
    | Shape.TwoLevel(ratio, split), Shape.TwoLevel(otherRatio, otherSplit) ->
        split = otherSplit && abs (ratio - otherRatio) < 1e-9
    | _ -> one = other

let private isForeseen (planting: Planting) (found: Correction.Found) : bool =
    Penalty.create (found.Strength / planting.ToFit) found.Shape
    |> Result.bind (Prediction.ofPenalty planting.Setting)
    |> Result.exists (fun theory ->
        abs (theory.Tpp - found.Tpp.Mean) <= 2.0 * Agreement
        && abs (theory.Fdp - found.Fdp.Mean) <= Agreement)

/// The best first. The lasso comes before any shape that does not beat it beyond the noise of their common runs.
let private inOrder (goal: Goal) (lasso: Correction.Found) (others: Correction.Found list) : Correction.Found list =
    let beatsLasso (rival: Correction.Found) : bool =
        if Correction.meets goal lasso && Correction.meets goal rival then
            let gain: Measured =
                {
                    Values = Array.map2 (-) (Correction.costs goal lasso) (Correction.costs goal rival)
                }

            gain.Mean > Significance * defaultArg gain.StandardError infinity
        else
            Correction.rank goal rival < Correction.rank goal lasso

    let ahead, behind =
        others |> List.sortBy (Correction.rank goal) |> List.partition beatsLasso

    ahead @ lasso :: behind

/// One shape, on the runs that all of them share.
let private attemptOn
    (control: Control)
    (planting: Planting)
    (seed: int)
    (goal: Goal, earlier: Correction.Found list)
    (shape: Shape)
    : Result<Correction.Found, SlopeError> =
    let fdpToBeat =
        earlier
        |> List.filter (Correction.meets goal)
        |> List.fold (fun least found -> min least (Array.average (Correction.costs goal found))) infinity

    let quiet = { control with Progress = ignore }

    let seeds =
        seedsOf seed 2 (Math.Clamp(ComparedSignals / signalsOf planting, 24, 64))

    Correction.scout quiet planting (goal, fdpToBeat) (seedsOf seed 1 ScoutRuns) shape
    |> Result.bind (fun found ->
        if Correction.isPromising goal found then
            Correction.refine quiet planting goal seeds found
        else
            Ok found)

/// The best two levels at ever lower ratios, each simulated only when it is asked for. In the limit they select
/// every feature, so some ratio reaches any TPP.
let wider
    (control: Control)
    (planting: Planting)
    (seed: int)
    (goal: Goal)
    (tried: Correction.Found list)
    : Result<Correction.Found, SlopeError> seq =
    match goal, tried |> List.map _.Shape |> List.tryFind _.IsTwoLevel with
    | Goal.Tpp _, Some(Shape.TwoLevel(ratio, split)) ->
        Seq.init WiderSteps (fun step ->
            attemptOn control planting seed (goal, []) (Shape.TwoLevel(ratio * pown 0.6 (pown 2 step), split)))
    | _ -> Seq.empty

/// All the shapes that were tried, the best first.
let run (control: Control) (planting: Planting) (seed: int) (goal: Goal) : Result<Correction.Found list, SlopeError> =
    let attempt (earlier: Correction.Found list) (shape: Shape) : Result<Correction.Found, SlopeError> =
        control.Progress(1.0 - pown 0.7 earlier.Length)
        attemptOn control planting seed (goal, earlier) shape

    let explore
        (lasso: Correction.Found)
        (tried: Correction.Found list)
        : Result<Correction.Found list, SlopeError> option =
        let best = tried |> List.minBy (Correction.rank goal)
        let leader = List.head (inOrder goal lasso tried)

        let isNew (shape: Shape) : bool =
            tried |> List.forall (fun found -> not (isSame found.Shape shape))

        match neighbours planting best.Shape |> List.tryFind isNew with
        | Some shape when not (Correction.meets goal leader && isForeseen planting leader) ->
            attempt (lasso :: tried) shape
            |> Result.map (fun found -> tried @ [ found ])
            |> Some
        | _ -> None

    result {
        let! shape = firstShape { control with Progress = ignore } planting goal
        let! lasso = attempt [] Shape.Lasso
        let! first = attempt [ lasso ] shape
        let! tried = Ok [ first ] |> repeat (MostShapes - 1) (explore lasso)
        return inOrder goal lasso tried
    }
