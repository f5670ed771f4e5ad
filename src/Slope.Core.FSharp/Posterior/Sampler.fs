namespace Slope.Core.Posterior

open System
open System.Threading
open Slope.Core
open Slope.Core.Checkpoints

/// The last two segments of every chain.
[<NoComparison; NoEquality>]
type internal Sample =
    {
        Segments: Segment[]
        Agreement: Agreement
        /// The mean iterations of a chain, with its warm-up.
        Iterations: int
    }

/// Runs several chains from stage to stage, until they are precise or each has reached its limits. The last two rounds are
/// the sample, and the earlier ones, about a quarter of the run, are the warm-up. Every limit counts work and not time, so
/// the seed alone fixes the result.
module internal Sampler =
    [<Literal>]
    let Chains = 4

    /// The fewest iterations of a chain whose rounds can be compared.
    [<Literal>]
    let FewestIterations = 32

    /// The least and the most iterations of a chain, by default.
    let usualIterations: int * int = 256, 8192

    /// Rounds double or end at a limit, so no chain comes near this many stages.
    [<Literal>]
    let private MostStages = 64

    /// How often a shard looks for the others' stages, on the way to its own limits.
    [<Literal>]
    let private Looks = 256.0

    let private everyChain: int[] = Array.init Chains id

    /// The chains start far apart: from one effect under a heavy-tailed slab, to n/4 effects of similar size.
    let private start (model: SignalModel) (chain: int) : Hyperparameters =
        let features, place = model.Neighbours.Length, float chain / float (Chains - 1)
        let most = min (0.25 * model.Observations) (0.5 * float features)
        Hyperparameters.create features (min most (most ** place)) 0.3 (1.4 * place - 0.7)

    /// Every chain, not yet started. The progress is the mean over the `running` ones.
    let private create
        (control: Control)
        (running: int)
        (seed: int)
        (limits: int * int)
        (model: SignalModel)
        : ChainRun[] =
        let shares, report =
            Array.zeroCreate<float> Chains, (Workers.onward control).Progress

        Array.init Chains (fun chain ->
            let onProgress (share: float) : unit =
                control.Cancellation.ThrowIfCancellationRequested()
                shares[chain] <- share
                report (Array.sum shares / float running)

            ChainRun(model, start model chain, seed, chain, limits, onProgress))

    let private indexOf (number: int) (chain: int) : int = number * Chains + chain

    let private load (store: IStore) (number: int) (chain: int) : ChainStage option =
        Codec.load ChainCheckpoint.ofStage store (indexOf number chain)

    /// A saved stage, or else a new one, which is then saved. A stage holds too little to go on from, so a chain that needs
    /// a new one runs from its start.
    let private loadOrRun (store: IStore option) (chains: ChainRun[]) (number: int) (chain: int) : ChainStage =
        store
        |> Option.bind (fun store -> load store number chain)
        |> Option.defaultWith (fun () ->
            let stage = chains[chain].RunTo number

            store
            |> Option.iter (fun store -> Codec.save ChainCheckpoint.ofStage store (indexOf number chain) stage)

            stage)

    /// The lazy sequence of some chains' stages, from a function of a stage's number and its chain. A chain stays at its
    /// last stage. The sequence ends when all are there, or before a stage that is missing.
    let private stagesOf
        (control: Control)
        (stageOf: int -> int -> ChainStage option)
        (chains: int[])
        : ChainStage[] seq =
        let advance (number: int, before: ChainStage[]) : (ChainStage[] * (int * ChainStage[])) option =
            let next (place: int) : ChainStage option =
                if number > 0 && before[place].IsLast then
                    Some before[place]
                else
                    stageOf number chains[place]

            if number > 0 && before |> Array.forall _.IsLast then
                None
            else
                let stages =
                    Workers.init (Workers.quiet control) chains.Length next |> Array.choose id

                if stages.Length < chains.Length then
                    None
                else
                    Some(stages, (number + 1, stages))

        Seq.unfold advance (0, [||]) |> Seq.truncate MostStages

    /// The sample, if the run ends at these stages of all chains.
    let private conclusion (isPrecise: Agreement -> bool) (stages: ChainStage[]) : Sample option =
        let segments =
            Array.append (stages |> Array.map _.Newer) (stages |> Array.map _.Older)

        let agreement = Convergence.agreement segments

        if isPrecise agreement || stages |> Array.forall _.IsLast then
            Some
                {
                    Segments = segments
                    Agreement = agreement
                    Iterations = stages |> Array.averageBy (_.Elapsed >> float) |> int
                }
        else
            None

    /// Stages that the store has are read from it, and the others are saved there.
    let run
        (control: Control)
        (store: IStore option)
        (seed: int)
        (limits: int * int)
        (isPrecise: Agreement -> bool)
        (model: SignalModel)
        : Sample =
        let chains = create control Chains seed limits model

        let sample =
            stagesOf control (fun number -> loadOrRun store chains number >> Some) everyChain
            |> Seq.pick (conclusion isPrecise)

        control.Progress 1.0
        sample

    /// A receiver of progress that calls `onNew` when the store has one more stage of every chain.
    let private watcher (store: IStore) (onNew: unit -> unit) : float -> unit =
        let looked, complete = ref 0, ref 0

        fun share ->
            if int (share * Looks) > looked.Value then
                looked.Value <- int (share * Looks)

                if Array.forall (indexOf complete.Value >> store.Has) everyChain then
                    complete.Value <- complete.Value + 1
                    onNew ()

    /// Saves the stages of a shard's chains. They go on to their limits, but stop as soon as the stages that all shards have
    /// saved end the run.
    let saveShard
        (control: Control)
        (store: IStore)
        (shard: Shard)
        (seed: int)
        (limits: int * int)
        (isPrecise: Agreement -> bool)
        (model: SignalModel)
        : ShardCounts =
        let own, others = Array.partition shard.Holds everyChain
        let saved = stagesOf control (load store)

        let isConcluded () : bool =
            saved everyChain |> Seq.exists (conclusion isPrecise >> Option.isSome)

        let isFinished (chain: int) : bool =
            saved [| chain |] |> Seq.exists (Array.forall _.IsLast)

        use ending = CancellationTokenSource.CreateLinkedTokenSource control.Cancellation

        let watch =
            watcher store (fun () ->
                if isConcluded () then
                    ending.Cancel())

        let watched =
            { control with
                Cancellation = ending.Token
                Progress =
                    fun share ->
                        control.Progress share
                        watch share
            }

        let chains = create watched own.Length seed limits model

        let hasEnded =
            try
                stagesOf control (fun number -> loadOrRun (Some store) chains number >> Some) own
                |> Seq.exists (ignore >> isConcluded)
            with :? OperationCanceledException when not control.Cancellation.IsCancellationRequested ->
                true

        let computed = (chains |> Array.filter _.HasRun).Length
        control.Progress 1.0

        {
            Computed = computed
            Reused = own.Length - computed
            Missing =
                if hasEnded then
                    0
                else
                    (others |> Array.filter (isFinished >> not)).Length
        }
