/// Finds by simulation the λ at which one shape meets a goal on given columns. This is the root of a noisy function,
/// such as mean TPP(λ) − goal. A pilot of a few runs follows the whole path to bracket it. More runs then fit only a
/// short window of λ over the bracket, and the root is interpolated there.
///
/// A figure for what a rule buys, here and in ShapeSearch, compares designs with and without that one rule. They are at
/// seed 1, on the columns and signals of the benchmark's `designs` table, some with other goals. A time is the
/// processor's, from one run on one thread, and is good to about 30%.
module internal Slope.Core.Simulation.Correction

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory

/// A mean counts as clearly above or below a level when it is this many standard errors from it. The pilot's 4 to 8
/// runs then err on each side with a chance of 4% to 2%, by Student's t.
[<Literal>]
let private Margin = 2.5

/// The grid points of a window. Its four steps make each stage's grid up to four times as fine as the last one's.
[<Literal>]
let private WindowPoints = 5

/// A window that misses the goal is moved at most this often. Its width in log λ grows by half with each move.
/// Without moves, an FDP of 0.7 with 20 signals on tecator is declared out of reach.
[<Literal>]
let private MostMoves = 4

/// A TPP this close to its goal meets it, as a shape's TPP may level off just below. That is less than the two standard
/// errors, 0.014, to which the final runs know a TPP. An FDP budget has no such slack.
[<Literal>]
let private TppSlack = 0.01

/// An FDP that is interpolated to its budget differs from it by at most this share.
[<Literal>]
let private Rounding = 1e-9

/// A run that selects nothing has an FDP of 0. Such runs may lower the mean FDP of a design by at most this.
[<Literal>]
let private MostEmptyBias = 0.1

/// The pilot for the least MSE ends once the MSE is this many times its least so far. If the pilot stops short, the
/// later runs find their least at the end of their window, and move it on.
[<Literal>]
let private MseRise = 1.03

/// If each of this many signals were found independently, the TPP would have a standard error of at most 0.025.
[<Literal>]
let private PlantedSignals = 400

/// What every stage of one correction shares.
[<NoComparison; NoEquality>]
type Job =
    {
        Planting: Planting
        Goal: Goal
        Seed: int
    }

/// Each stage has runs of its own, so that it is not biased by what an earlier one chose. Within a stage all shapes
/// get the same runs, so that they can be compared in pairs. The numbers enter the seeds.
type Stage =
    | Pilot = 1
    | Comparison = 2
    | Final = 3
    | Report = 4
    | OutOfReach = 5

let seedOf (job: Job) (stage: Stage) : int =
    SeededRandom.derive job.Seed -(int stage)

/// The runs that plant about `PlantedSignals` signals in all, within some limits. Many signals make each run both more
/// precise and more costly.
let runsWithin (least: int) (most: int) (job: Job) : int =
    Math.Clamp(PlantedSignals / job.Planting.Signals, least, most)

let seeds (job: Job) (stage: Stage) (runs: int) : int[] =
    Array.init runs (SeededRandom.derive (seedOf job stage))

/// A shape, with the λ at which its runs come nearest to the goal.
[<NoComparison>]
type Corrected =
    {
        Path: SimulatedPath
        /// The position of that λ on the path.
        Position: float
        /// No window goes below this λ. It is where the pilot gave up, or 0 if the pilot passed the goal.
        /// Without this floor, two designs on tecator take about 1.5 and 2 times as long.
        LeastLambda: float
    }

    member this.Shape: Shape = this.Path.Shape
    member this.Lambda: float = SimulatedPath.lambdaAt this.Position this.Path

    member this.At(read: Recovery -> float) : Measured =
        SimulatedPath.at this.Position read this.Path

    member this.Tpp: Measured = this.At _.Tpp
    member this.Fdp: Measured = this.At _.Fdp

/// Where the goal's λ lies, relative to a grid.
[<RequireQualifiedAccess>]
type Side =
    | Above
    | Inside
    | Below

/// The position of a goal whose TPP or FDP is moved by `shift`: the largest λ that reaches a TPP, the smallest that
/// keeps an FDP, or the vertex of the parabola through the least MSE and its two neighbours. If the goal lies outside
/// the grid, the position is the grid's best point.
let locate (goal: Goal) (shift: float) (path: SimulatedPath) : Side * float =
    let tpps = SimulatedPath.means _.Tpp path
    let last = tpps.Length - 1
    let mostPowerful = float (Array.IndexOf(tpps, Array.max tpps))

    let crossing (values: float[]) (level: float) (point: int) : Side * float =
        Side.Inside, float point + (level - values[point]) / (values[point + 1] - values[point])

    match goal with
    | Goal.Tpp tpp ->
        let level = min 1.0 (tpp + shift)

        match tpps |> Array.tryFindIndex (fun reached -> reached >= level) with
        | None -> Side.Below, mostPowerful
        | Some 0 -> Side.Above, 0.0
        | Some point -> crossing tpps level (point - 1)
    | Goal.Fdp budget ->
        let fdps = SimulatedPath.means _.Fdp path

        match fdps |> Array.tryFindIndexBack (fun reached -> reached <= budget + shift) with
        | None -> Side.Above, 0.0
        | Some point when point = last -> Side.Below, mostPowerful
        | Some point -> crossing fdps (budget + shift) point
    | Goal.LeastMse ->
        let errors = SimulatedPath.means _.Mse path

        match Array.IndexOf(errors, Array.min errors) with
        | 0 -> Side.Above, 0.0
        | point when point = last -> Side.Below, float last
        | point ->
            let before, after =
                errors[point - 1] - errors[point], errors[point + 1] - errors[point]

            Side.Inside, float point + 0.5 * (before - after) / (before + after)

/// The rates of a single response move in steps, and can jump where a shared magnitude leaves zero. So for a learned
/// signal nothing is interpolated: the position is the nearest grid point that meets the goal.
let private atGoal (job: Job) (leastLambda: float) (path: SimulatedPath) : Corrected =
    let position = snd (locate job.Goal 0.0 path)

    {
        Path = path
        Position =
            match job.Goal with
            | _ when not job.Planting.IsLearned -> position
            | Goal.Tpp _ -> ceil position
            | Goal.Fdp _ -> floor position
            | Goal.LeastMse -> round position
        LeastLambda = leastLambda
    }

/// The rate that a goal constrains. The least MSE has none: the MSE is flat there, so its λ needs no precision.
let constrained (goal: Goal) : (Recovery -> float) option =
    match goal with
    | Goal.Tpp _ -> Some _.Tpp
    | Goal.Fdp _ -> Some _.Fdp
    | Goal.LeastMse -> None

let private margin (measured: Measured) : float =
    Margin * defaultArg measured.StandardError 0.0

/// The FDP if a fit kept its false selections and found every signal, which bounds the FDP at any smaller λ. The FDP of a
/// single response can fall again after an early false selection, so only this ends the search on its path.
let private leastLaterFdp (point: Recovery[]) : float =
    let tpp, fdp = point |> Array.averageBy _.Tpp, point |> Array.averageBy _.Fdp

    if tpp > 0.0 then
        tpp * fdp / (tpp * fdp + 1.0 - fdp)
    else
        0.0

/// Whether a path has clearly passed the goal. The first point, which selects nothing, does not count as a least MSE.
let private hasPassed (job: Job) (points: Recovery[][]) : bool =
    let lowerBound (read: Recovery -> float) : float =
        let measured =
            {
                Values = Array.map read (Array.last points)
            }

        measured.Mean - margin measured

    match job.Goal with
    | Goal.Tpp tpp ->
        // A TPP that levels off just above the goal is never clearly above it, so more than a window of points will do.
        let tpps = Array.rev points |> Array.map (Array.averageBy _.Tpp)

        lowerBound _.Tpp >= tpp
        || (tpps |> Array.takeWhile (fun mean -> mean >= tpp)).Length > WindowPoints
    | Goal.Fdp budget when job.Planting.IsLearned -> leastLaterFdp (Array.last points) > budget
    | Goal.Fdp budget -> lowerBound _.Fdp > budget
    | Goal.LeastMse ->
        let errors = Array.tail points |> Array.map (Array.averageBy _.Mse)
        Array.last errors > MseRise * Array.min errors

/// Follows the path in a few runs until they have passed the goal. For an FDP budget it also ends once every run finds
/// every signal, as a smaller λ can then add only false selections.
let pilot (control: Control) (job: Job) (shape: Shape) : Result<Corrected, SlopeError> =
    let stops (points: Recovery[][]) : bool =
        hasPassed job points
        || (job.Goal.IsFdp && Array.last points |> Array.forall (fun run -> run.Tpp = 1.0))

    SimulatedPath.fromTop control job.Planting (seeds job Stage.Pilot (runsWithin 4 8 job)) stops shape
    |> Result.map (fun path ->
        if hasPassed job path.Points then
            atGoal job 0.0 path
        else
            atGoal job (Array.last path.Lambdas) path)

/// Whether the runs so far leave it open that the shape reaches the goal. More runs of any other shape would be wasted,
/// and at the smallest λ, where fits cost most. Skipping them changed none of the nine designs in which it was tested.
let mayReach (goal: Goal) (found: Corrected) : bool =
    match goal with
    | Goal.Tpp tpp -> found.Tpp.Mean + margin found.Tpp >= tpp - TppSlack
    | _ -> true

/// 1 if a run selects any feature, and 0 if not.
let private selects (run: Recovery) : float =
    if run.Tpp + run.Fdp > 0.0 then 1.0 else 0.0

/// Selecting nothing keeps any FDP budget, so a share s of the runs must select something. If the mean FDP is f, then
/// those runs have f/s, and f/s − f ≤ MostEmptyBias gives s ≥ f/(f + MostEmptyBias). At least half must also select.
/// This is how far the share falls short.
let private selectionDeficit (found: Corrected) : float =
    let fdp = found.Fdp.Mean
    max 0.0 (max 0.5 (fdp / (fdp + MostEmptyBias)) - (found.At selects).Mean)

let meets (goal: Goal) (found: Corrected) : bool =
    match goal with
    | Goal.Tpp tpp -> found.Tpp.Mean >= tpp - TppSlack
    | Goal.Fdp budget -> found.Fdp.Mean <= budget * (1.0 + Rounding) && selectionDeficit found = 0.0
    | Goal.LeastMse -> true

let private window (largest: float) (smallest: float) : float[] =
    Array.init WindowPoints (fun point -> largest * (smallest / largest) ** (float point / float (WindowPoints - 1)))

/// The confidence interval of the goal's position, and half a step more on each side. For the least MSE it is two
/// steps on each side.
let private firstWindow (goal: Goal) (found: Corrected) : float[] =
    let first, last =
        match constrained goal with
        | Some rate ->
            let shift = margin (found.At rate)
            snd (locate goal -shift found.Path), snd (locate goal shift found.Path)
        | None -> found.Position - 1.5, found.Position + 1.5

    window
        (SimulatedPath.lambdaAt (min first found.Position - 0.5) found.Path)
        (SimulatedPath.lambdaAt (max last found.Position + 0.5) found.Path)

/// The next window towards a goal that lies outside this one. The two overlap by one step.
let private moved (goal: Goal) (found: Corrected) : float[] option =
    let lambdas, tpps = found.Path.Lambdas, SimulatedPath.means _.Tpp found.Path
    let largest, smallest = lambdas[0], Array.last lambdas
    let width = (largest / smallest) ** 1.5
    // A TPP that has levelled off is not followed further. Following it makes a design take up to four times as long.
    let isRising = tpps[0] = 0.0 || Array.last tpps > tpps[0] + 0.5 * TppSlack

    match fst (locate goal 0.0 found.Path) with
    | Side.Above -> Some(window (largest * width) lambdas[1])
    | Side.Below when smallest > found.LeastLambda && (goal.IsLeastMse || isRising) ->
        Some(window lambdas[WindowPoints - 2] (max found.LeastLambda (smallest / width)))
    | _ -> None

/// Locates the goal again with the runs of a later stage, on the λ that the earlier runs leave in doubt.
let refine
    (control: Control)
    (job: Job)
    (stage: Stage)
    (runs: int)
    (earlier: Corrected)
    : Result<Corrected, SlopeError> =
    let simulate (lambdas: float[]) : Result<Corrected, SlopeError> =
        SimulatedPath.onGrid control job.Planting (seeds job stage runs) earlier.Shape lambdas
        |> Result.map (atGoal job earlier.LeastLambda)

    simulate (firstWindow job.Goal earlier)
    |> repeat MostMoves (moved job.Goal >> Option.map simulate)

/// The λ of the least FDP, among those at which enough runs select something. A mean FDP tends to rise as λ falls, so that
/// is near the first λ at which all of 10 pilot runs select. The grid is ten half steps, from two steps above that λ.
/// For a learned signal, the grid is the one path, as far as the FDP can still fall.
let leastFdp (control: Control) (job: Job) (runs: int) (shape: Shape) : Result<Corrected, SlopeError> =
    let seeds = seeds job Stage.OutOfReach runs
    let allSelect (point: Recovery[]) : bool = Array.averageBy selects point = 1.0

    let isPastLeast (points: Recovery[][]) : bool =
        points
        |> Array.exists (fun point ->
            allSelect point
            && (point |> Array.averageBy _.Fdp) <= leastLaterFdp (Array.last points))

    let nearTop (pilot: SimulatedPath) : Result<SimulatedPath, SlopeError> =
        Array.init 10 (fun point -> SimulatedPath.lambdaAt (float (pilot.Points.Length - 3) + 0.5 * float point) pilot)
        |> SimulatedPath.onGrid control job.Planting seeds shape

    if job.Planting.IsLearned then
        SimulatedPath.fromTop control job.Planting seeds isPastLeast shape
    else
        SimulatedPath.fromTop control job.Planting (Array.truncate 10 seeds) (Array.last >> allSelect) shape
        |> Result.bind nearTop
    |> Result.map (fun path ->
        let found = atGoal job 0.0 path

        Array.init path.Points.Length (fun point -> { found with Position = float point })
        |> Array.minBy (fun point -> selectionDeficit point, point.Fdp.Mean))

/// What the goal wants to be low, in each run: the FDP at a TPP goal, minus the TPP at an FDP budget, or the MSE.
/// Only the mean of the constrained rate c is at the goal, so a run's cost is adjusted by −b·(c − mean c), where b is
/// the slope of the mean cost against the mean of c along the path. That changes no mean, and makes the standard error
/// of a comparison include the error in λ, by the delta method.
/// A run that selects nothing costs 1 more, as its FDP of 0 would favour shapes that select everything or nothing.
/// Without that, a TPP of 0.4 with 4 signals on tecator gets an FDP of 0.38, where a blind choice has 0.96.
let costs (goal: Goal) (found: Corrected) : float[] =
    let rise (read: Recovery -> float) : float =
        let means = SimulatedPath.means read found.Path
        Array.last means - means[0]

    let adjusted (cost: Recovery -> float) (rate: Recovery -> float) : Measured =
        let slope = if rise rate > 0.0 then rise cost / rise rate else 0.0
        let mean = (found.At rate).Mean
        found.At(fun run -> cost run - slope * (rate run - mean) + 1.0 - selects run)

    match goal with
    | Goal.Tpp _ -> (adjusted _.Fdp _.Tpp).Values
    | Goal.Fdp _ -> (adjusted (fun run -> -run.Tpp) _.Fdp).Values
    | Goal.LeastMse -> (found.At _.Mse).Values

/// A key to sort shapes by, the best first. Those that miss the goal come after all that meet it, the nearest first.
let rank (goal: Goal) (found: Corrected) : int * float =
    match goal with
    | _ when meets goal found -> 0, Array.average (costs goal found)
    | Goal.Fdp _ -> 1, selectionDeficit found
    | _ -> 1, -found.Tpp.Mean
