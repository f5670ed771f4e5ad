/// Scores all paths of a grid. Following each until it is exhausted would spend most of the work on fits of noise. So
/// only the lasso goes that far: it shrinks large coefficients least, and is the first to find features that help only
/// together. The other paths stop once they overfit, and are followed to their ends only if the lasso's score recovers.
module internal Slope.Core.CrossValidation.Search

open Slope.Core
open Slope.Core.Checkpoints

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

/// Paths are split into folds if there are more than this many shards for each. Single folds take about twice the work in
/// all, because each must go deeper than the search may need. On 1,814 × 10,347 genotypes, 12 shards of folds take 1.3
/// times as long as 11 shards of whole paths.
[<Literal>]
let private ShardsPerPath = 1.5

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

/// A search over a grid whose first path is the lasso's.
[<Sealed>]
type Search(plan: Plan, depth: Depth option, grid: Grid.GridPath[]) =
    let depth = depth |> Option.defaultWith (fun () -> defaultDepth plan)
    let isExhausted = Stopping.isExhausted plan depth
    let hasPilot = depth = Depth.Fast && plan.HoldsOutRows && not grid[0].IsListed

    /// Each path has a checkpoint, and then one for each fold.
    let checkpointOf (path: int) : int = path * (1 + plan.Training.Length)

    let task (stopsAtOverfit: bool) (index: int) (path: Grid.GridPath) : PathTask =
        let isOverfit = Stopping.isOverfit plan depth path.Penalties[0].Shape

        {
            Index = checkpointOf index
            Plan = plan
            Penalties = path.Penalties
            Stops =
                fun points ->
                    not path.IsListed
                    && (isExhausted points || (stopsAtOverfit && isOverfit points))
        }

    let firstPass =
        grid
        |> Array.mapi (fun index -> task (depth = Depth.Fast || (depth = Depth.Usual && index > 0)) index)

    let pilots: PathTask[] =
        [|
            if hasPilot then
                let pilot = Pilot.planOf plan

                {
                    Index = checkpointOf grid.Length
                    Plan = pilot
                    Penalties = Pilot.penalties grid[0].Penalties
                    Stops = Stopping.isExhausted pilot Depth.Fast
                }
        |]

    /// The same paths, followed until they are exhausted.
    let secondPass =
        grid
        |> Array.mapi (fun index -> task false (grid.Length + pilots.Length + index))

    /// Many paths share the threads between them. One or two, or very wide ones, share them between their folds.
    let shareThreads
        (control: Control)
        (work: Control -> 'Task -> Result<'T, SlopeError>)
        (tasks: 'Task[])
        : Result<'T[], SlopeError> =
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

        let parts =
            Workers.parts
                tasks.Length
                { control with
                    Threads = threads / atOnce
                }

        Workers.init
            { Workers.quiet control with
                Threads = atOnce
            }
            tasks.Length
            (fun index ->
                let outcome = work parts[index] tasks[index]
                parts[index].Progress 1.0
                outcome)
        |> allOk

    /// Saves a shard's part of the first pass.
    member _.Save(control: Control, store: IStore, shard: Shard) : Result<ShardCounts, SlopeError> =
        let tasks = Array.append firstPass pilots
        let byFold = float shard.Count > ShardsPerPath * float tasks.Length

        let own, others =
            [|
                for task in tasks do
                    if byFold && (Plan.foldsByProblem task.Plan).Length > 1 then
                        for fold in 0 .. task.Plan.Training.Length - 1 do
                            PathPiece.Fold(task, fold)
                    else
                        PathPiece.Whole task
            |]
            |> Array.indexed
            |> Array.partition (fst >> shard.Holds)

        let missing = own |> Array.map snd |> Array.filter (PathPiece.isSaved store >> not)

        (if Array.exists (fun (piece: PathPiece) -> piece.IsFold) missing then
             missing
             |> Workers.map control (PathPiece.save store (Workers.part control))
             |> allOk
         else
             shareThreads control (PathPiece.save store) missing)
        |> Result.map (fun _ ->
            {
                Computed = missing.Length
                Reused = own.Length - missing.Length
                Missing = (others |> Array.filter (snd >> PathPiece.exists store >> not)).Length
            })

    /// The scored paths, in the order of the grid.
    member _.Run(control: Control, store: IStore option) : Result<ScoredPath[], SlopeError> =
        let half = 0.5 * (1.0 + FirstPassShare)

        let runAll (stage: Control) : PathTask[] -> Result<ScoredPath[], SlopeError> =
            shareThreads stage (PathTask.run store)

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
