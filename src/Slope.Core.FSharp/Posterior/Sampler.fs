namespace Slope.Core.Posterior

open System.Threading
open Slope.Core
open Slope.Core.Numerics

/// The last two segments of every chain.
[<NoComparison; NoEquality>]
type internal Sample =
    {
        Segments: Segment[]
        Agreement: Agreement
        /// The iterations of one chain, with its warm-up.
        Iterations: int
    }

/// One segment of every chain, and the columns that they read for it.
[<NoComparison; NoEquality>]
type private Round =
    {
        Length: int
        OfChains: Segment[]
        Visits: int64
    }

/// Runs several chains in rounds of doubling length. The last two rounds are the sample, and the earlier ones, about a
/// quarter of the run, are the warm-up. Every limit counts work and not time, so the seed alone fixes the result.
module internal Sampler =
    [<Literal>]
    let Chains = 4

    /// The draws that are kept of one chain's round.
    [<Literal>]
    let private DrawsPerRound = 128

    [<Literal>]
    let private FirstRound = 4

    /// The fewest iterations of a chain whose rounds can be compared.
    [<Literal>]
    let FewestIterations = 32

    /// The least and the most iterations of a chain, by default.
    let usualIterations: int * int = 256, 8192

    /// Past their least length, the chains stop once they have read this many columns for each row, or for `BudgetRows` rows if
    /// there are fewer. The effects that n rows can show grow as n, and so does the work of an iteration.
    [<Literal>]
    let private VisitsPerRow = 16_000L

    [<Literal>]
    let private BudgetRows = 600L

    /// The chains start far apart: from one effect under a heavy-tailed slab, to n/4 effects of similar size.
    let private start (model: SignalModel) (chain: int) : Hyperparameters =
        let features, place = model.Neighbours.Length, float chain / float (Chains - 1)
        let most = min (0.25 * model.Observations) (0.5 * float features)
        Hyperparameters.create features (min most (most ** place)) 0.3 (1.4 * place - 0.7)

    /// Lengths of rounds that add up to a number of iterations. Each is as long as all before it.
    let private lengthsOf (iterations: int) : int list =
        let halve (total: int) : (int * int) option =
            if total < FirstRound then None else Some(total, total / 2)

        let totals = 0 :: List.rev (List.unfold halve iterations)
        List.pairwise totals |> List.map (fun (before, after) -> after - before)

    /// Between the least and the most iterations, the chains go on until they are precise or their budget is spent.
    let run
        (control: Control)
        (seed: int)
        (least: int, most: int)
        (isPrecise: Agreement -> bool)
        (model: SignalModel)
        : Sample =
        let quiet = Workers.quiet control

        let chains =
            Workers.init quiet Chains (fun index -> Chain(model, start model index, SeededRandom.stream seed index))

        let visits () : int64 =
            chains |> Array.sumBy (fun (chain: Chain) -> chain.Visits)

        let budget = VisitsPerRow * max BudgetRows (int64 model.Design.Store.Rows)

        let finished = ref 0
        let report = (Workers.onward control).Progress

        // The run ends at either limit, but not before its least length. A precise run ends sooner, so the bar may jump.
        let onIteration () : unit =
            control.Cancellation.ThrowIfCancellationRequested()
            let each = float (Interlocked.Increment &finished.contents) / float Chains
            let ofLimits = max (each / float most) (float (visits ()) / float budget)
            report (List.min [ each / float least; ofLimits; 1.0 ])

        // Adds a round to the front of the list, and forgets all but the one before it.
        let addRound (rounds: Round list) (length: int) : Round list =
            let before = visits ()
            let segments = chains |> Workers.map quiet _.Run(length, DrawsPerRound, onIteration)

            {
                Length = length
                OfChains = segments
                Visits = visits () - before
            }
            :: List.truncate 1 rounds

        let sampleOf (rounds: Round list) : Sample =
            let segments = rounds |> Seq.collect _.OfChains |> Array.ofSeq

            {
                Segments = segments
                Agreement = Convergence.agreement segments
                Iterations = finished.Value / Chains
            }

        // A further round is as long as all before it, or as the limits allow. It replaces the older of the two, so it
        // must be longer than that.
        let extend (rounds: Round list) : Round list option =
            let sample, newer, older = sampleOf rounds, List.head rounds, List.last rounds
            let affordable = (budget - visits ()) * int64 newer.Length / max 1L newer.Visits

            let length =
                int (min affordable (int64 (min sample.Iterations (most - sample.Iterations))))

            if isPrecise sample.Agreement || length <= older.Length then
                None
            else
                Some(addRound rounds length)

        let sample =
            lengthsOf least |> List.fold addRound [] |> iterate most extend |> sampleOf

        report 1.0
        sample
