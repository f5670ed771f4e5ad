namespace Slope.Core.Posterior

open Slope.Core
open Slope.Core.Numerics

/// A chain at a point at which the run may end, with the segments of its last two rounds.
[<NoComparison; NoEquality>]
type internal ChainStage =
    {
        Newer: Segment
        Older: Segment
        /// All its iterations so far.
        Elapsed: int
        /// The length of the next round, or 0 if the chain's limits allow none.
        Next: int
    }

    member this.IsLast: bool = this.Next = 0

/// Runs one chain in rounds of doubling length, between the least and the most iterations. It has its own budget of work, so
/// it depends on no other chain. `onProgress` gets the finished share at every iteration, and may cancel the run.
[<Sealed>]
type internal ChainRun
    (model: SignalModel, start: Hyperparameters, seed: int, index: int, limits: int * int, onProgress: float -> unit) =
    /// The draws that are kept of one round.
    [<Literal>]
    let DrawsPerRound = 128

    [<Literal>]
    let FirstRound = 4

    /// Past its least length, a chain stops once it has read this many columns for each row, or for `BudgetRows` rows if
    /// there are fewer. The effects that n rows can show grow as n, and so does the work of an iteration.
    [<Literal>]
    let VisitsPerRow = 4_000L

    [<Literal>]
    let BudgetRows = 600L

    let least, most = limits
    let budget = VisitsPerRow * max BudgetRows (int64 model.Design.Store.Rows)
    let chain = lazy (Chain(model, start, SeededRandom.stream seed index))
    let mutable latest: ChainStage option = None
    let mutable stages = 0
    let mutable iterations = 0

    // The run ends at either limit, but not before its least length. A precise run ends sooner, so the bar may jump.
    let onIteration () : unit =
        iterations <- iterations + 1

        let ofLimits =
            max (float iterations / float most) (float chain.Value.Visits / float budget)

        onProgress (List.min [ float iterations / float least; ofLimits; 1.0 ])

    let round (length: int) : Segment =
        chain.Value.Run(length, DrawsPerRound, onIteration)

    // A further round is as long as all before it, or as the limits allow. It replaces the older of the two, so it must
    // be longer than that.
    let stageAfter (older: Segment) (length: int) : ChainStage =
        let before = chain.Value.Visits
        let newer = round length

        let affordable =
            (budget - chain.Value.Visits) * int64 length
            / max 1L (chain.Value.Visits - before)

        let next = min affordable (int64 (min iterations (most - iterations)))

        {
            Newer = newer
            Older = older
            Elapsed = iterations
            Next = if next > int64 older.Iterations then int next else 0
        }

    // The rounds add up to the least length, and each is as long as all before it.
    let firstStage () : ChainStage =
        let halve (total: int) : (int * int) option =
            if total < FirstRound then None else Some(total, total / 2)

        let totals = List.rev (List.unfold halve (least / 2))
        let segments = totals |> List.map (fun total -> round (total - iterations))
        stageAfter (List.last segments) (least - iterations)

    /// Whether the chain has made any iteration.
    member _.HasRun: bool = iterations > 0

    /// Runs on to a later stage, counted from 0 at the least length. The stage before it must not be the last.
    member _.RunTo(number: int) : ChainStage =
        for _ in stages..number do
            latest <-
                match latest with
                | None -> Some(firstStage ())
                | Some stage -> Some(stageAfter stage.Newer stage.Next)

        stages <- number + 1
        latest.Value
