/// Scores all paths of a grid. Following each until it is exhausted would spend most of the work on fits of noise. So
/// only the lasso goes that far: it shrinks large coefficients least, and is the first to find features that help only
/// together. The other paths stop once they overfit, and are followed to their ends only if the lasso's score recovers.
module internal Slope.Core.CrossValidation.Search

open Slope.Core

/// The work of a problem is n·p·min(n, p), the multiply-adds of its Gram matrix. Up to this much, least squares without
/// groups takes a fraction of a second, and is searched thoroughly. On the small problems of `Stopping`, that takes 2.4
/// times as long as the usual depth, and removes its one miss.
[<Literal>]
let private SmallWork = 1.5e7

/// From this much work on, tuning takes seconds, and the search is fast. On problems of 600 × 300, the usual depth
/// takes 1.8 times as long and finds no more.
[<Literal>]
let private LargeWork = 2e9

/// The most variables in all folds of the paths that run at once. Each takes about 50 bytes, so they take 200 MB.
[<Literal>]
let private VariablesAtOnce = 4_000_000

/// The share of the progress that the first pass stands for. Most searches have no other.
[<Literal>]
let private FirstPassShare = 0.9

let private defaultDepth (plan: Plan) : Depth =
    let rows = float (Data.usedRows plan.Whole.Design.Weights).Length
    let variables = float plan.Whole.Problem.Variables.Length
    let work = rows * variables * min rows variables

    if work >= LargeWork || not plan.HoldsOutRows then
        Depth.Fast
    elif
        work <= SmallWork
        && plan.Settings.Family.Kind.IsNumbers
        && plan.Settings.Groups.IsNone
    then
        Depth.Thorough
    else
        Depth.Usual

/// One path to score. It depends on no other, so it can be saved, or run on another machine.
[<NoComparison; NoEquality>]
type private Task =
    {
        /// The index of its checkpoint.
        Index: int
        Shape: Shape
        Run: Control -> Result<ScoredPath, SlopeError>
    }

/// A search over a grid whose first path is the lasso's.
[<Sealed>]
type Search(plan: Plan, depth: Depth option, store: Checkpoint.IStore option, grid: Grid.GridPath[]) =
    let depth = depth |> Option.defaultWith (fun () -> defaultDepth plan)
    let isExhausted = Stopping.isExhausted plan depth
    let hasPilot = depth = Depth.Fast && plan.HoldsOutRows && not grid[0].IsListed

    let task (index: int) (stopsAtOverfit: bool) (path: Grid.GridPath) : Task =
        let shape = path.Penalties[0].Shape
        let isOverfit = Stopping.isOverfit plan depth shape

        let stops: Stopping.StoppingRule =
            fun points ->
                not path.IsListed
                && (isExhausted points || (stopsAtOverfit && isOverfit points))

        {
            Index = index
            Shape = shape
            Run = fun control -> ScoredPath.follow plan control stops path.Penalties
        }

    let firstPass =
        grid
        |> Array.mapi (fun index -> task index (depth = Depth.Fast || (depth = Depth.Usual && index > 0)))

    let pilots =
        [|
            if hasPilot then
                {
                    Index = grid.Length
                    Shape = Shape.Lasso
                    Run = fun control -> Pilot.run plan control grid[0].Penalties
                }
        |]

    /// The same paths, followed until they are exhausted.
    let secondPass =
        grid
        |> Array.mapi (fun index -> task (grid.Length + pilots.Length + index) false)

    /// Many paths share the threads between them. One or two, or very wide ones, share them between their folds.
    let runAll (control: Control) (tasks: Task[]) : Result<ScoredPath[], SlopeError> =
        let threads = Workers.threads control

        let affordable =
            VariablesAtOnce
            / plan.Training.Length
            / max 1 plan.Whole.Problem.Variables.Length

        let atOnce =
            if tasks.Length <= 2 then
                1
            else
                max 1 (List.min [ threads; tasks.Length; affordable ])

        let inner =
            { Workers.part control with
                Threads = threads / atOnce
            }

        tasks
        |> Workers.map { control with Threads = atOnce } (fun task ->
            Checkpoint.readOrRun store plan task.Index task.Shape (fun () -> task.Run inner))
        |> allOk

    /// Saves the paths of the first pass whose indices are wanted. Gives the number of paths in that pass.
    member _.Save(control: Control, isWanted: int -> bool) : Result<int, SlopeError> =
        let tasks = Array.append firstPass pilots

        runAll control (tasks |> Array.filter (_.Index >> isWanted))
        |> Result.map (fun _ -> tasks.Length)

    /// The scored paths, in the order of the grid.
    member _.Run(control: Control) : Result<ScoredPath[], SlopeError> =
        let half = 0.5 * (1.0 + FirstPassShare)

        result {
            // The longest task starts first: the pilot, or else the lasso.
            let! first =
                runAll (Workers.during 0.0 FirstPassShare control) (Array.append pilots firstPass)

            let paths = first[pilots.Length ..]

            let! lasso =
                if hasPilot && Pilot.recovers paths[0] first[0] then
                    runAll (Workers.during FirstPassShare half control) secondPass[..0]
                else
                    Ok paths[..0]

            let! others =
                if
                    depth <> Depth.Thorough
                    && not grid[0].IsListed
                    && Stopping.recovers (Stopping.isOverfit plan depth Shape.Lasso) lasso[0].Candidates
                then
                    runAll (Workers.during half (0.5 * (1.0 + half)) control) secondPass[1..]
                else
                    Ok paths[1..]

            return Array.append lasso others
        }
