/// Measures how well selection detects a signal among some real columns.
///
/// As in the state evolution, the effects that are not found add to the noise. A cluster whose effects have the length b
/// has, in N rows, the z-score z = b·√(N/(σ² + the variance of the others that are missed)). It is found if
///
///     κ·exp(s·U)·z + Z > t
///
/// where U and Z are standard normal, and t is Benjamini and Hochberg's threshold for the number of discoveries. The
/// efficiency κ and its spread s between clusters stand for all that correlated and rare columns cost. They are measured
/// by running selection itself on signals that are planted in the real rows.
module internal Slope.Core.Planning.Detection

open System
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Theory
open Slope.Core.Posterior
open Slope.Core.Discovery

/// Selection's usual correlation for joining columns.
[<Literal>]
let Cut = 0.5

/// About this many signals are planted in all, which gives κ to about 7%.
[<Literal>]
let private PlantedSignals = 150

[<Literal>]
let private LeastRuns = 6

/// Few rows take few signals in a run, and get a rougher κ in place of more runs.
[<Literal>]
let private MostRuns = 12

/// The chains of each run are this short, since the runs are pooled.
[<Literal>]
let private Iterations = 64

/// Planted sizes are spread evenly in their logarithms between these numbers of standard errors, where the chance of being
/// found rises from near 0 to near 1.
let private plantedSizes: float * float = 3.0, 10.0

/// The signals of one run share its noise and its columns, so each counts as this much of an independent one.
[<Literal>]
let private Independence = 0.5

/// The three-point Gauss–Hermite rule for U.
let private normalNodes: (float * float)[] =
    [| -sqrt 3.0, 1.0 / 6.0; 0.0, 2.0 / 3.0; sqrt 3.0, 1.0 / 6.0 |]

/// A cluster in which a signal was planted.
[<Struct>]
type private PlantedCluster =
    {
        Z: float
        Threshold: float
        IsFound: bool
    }

/// What the runs of selection have shown of some columns.
[<NoComparison; NoEquality>]
type Detectability =
    {
        Q: float
        Rows: float
        Features: int
        Clusters: int
        /// The cluster of each column. One that is in none has a negative number of its own.
        ClusterOf: int -> int
        /// The chance that the clusters hold in a larger study. If not, each column is taken to stand alone.
        Stability: float
        /// A grid of κ and s, and the posterior weight of each pair.
        Efficiencies: (float * float)[]
        Weights: float[]
        /// The true discoveries for each cluster with a signal that is found. It is below 1 where regions join several.
        TrueRate: float
        /// The same for false ones.
        FalseRate: float
    }

/// The z-score that the last of this many discoveries must have.
let threshold (q: float) (features: int) (count: int) : float =
    StandardNormal.tailQuantile (0.5 * q * min 1.0 (float count / float features))

/// The features of each cluster that has any, and their squared effects.
let byCluster (clusterOf: int -> int) (features: int[]) (effects: float[]) : (int[] * float[])[] =
    Array.zip features (Vectors.times effects effects)
    |> Array.groupBy (fst >> clusterOf)
    |> Array.map (snd >> Array.unzip)

let private logLikelihood (clusters: PlantedCluster[]) (efficiency: float, spread: float) : float =
    let factors =
        normalNodes
        |> Array.map (fun (node, weight) -> efficiency * exp (spread * node), weight)

    clusters
    |> Array.sumBy (fun cluster ->
        let side = if cluster.IsFound then 1.0 else -1.0

        factors
        |> Array.sumBy (fun (factor, weight) ->
            weight * StandardNormal.tail (side * (cluster.Threshold - factor * cluster.Z)))
        |> max 1e-6
        |> log)

/// The chance that two random columns share a cluster.
let private overlap (clusters: int[][]) : float =
    let count = float (Array.sumBy Array.length clusters)
    clusters |> Array.sumBy (fun cluster -> pown (float cluster.Length / count) 2)

/// Rare columns cluster by chance if the rows are few, and such clusters fall apart in a larger study. This is the share
/// of the overlap in half of the rows that all of the rows keep.
let private stability
    (control: Control)
    (seed: int)
    (settings: FitSettings)
    (data: Data)
    (setup: SelectionSetup)
    : float =
    let order =
        Array.init setup.Rows id
        |> Array.randomShuffleWith (SeededRandom.stream seed -1)

    let half =
        DesignMatrix.create settings false (Data.part 1 (fun row -> order[row] % 2 = 0) data)

    if half.PenalizedSlots = 0 then
        1.0
    else
        let clusters =
            ColumnClusters.ofCorrelations control Cut (Neighbours.find control half) half

        min 1.0 (overlap setup.Clusters / overlap clusters)

/// Plants signals beside normal noise of variance 1, selects, and fits κ and s to what was found.
let simulate
    (control: Control)
    (seed: int)
    (q: float)
    (settings: FitSettings)
    (data: Data)
    (setup: SelectionSetup)
    : Result<Detectability, SlopeError> =
    let design, rows = setup.Design, float setup.Rows
    let covariances = MixedModel.covariances control design
    let columnOf (slot: int) : int = design.Views[slot].Column
    let clusters = Array.init design.Store.Count (fun column -> -1 - column)

    for index, slots in Array.indexed setup.Clusters do
        for slot in slots do
            clusters[columnOf slot] <- index

    // So few that the rows can tell them apart.
    let signals =
        max 1 (List.min [ setup.Rows / 16; setup.Clusters.Length / 4; PlantedSignals / LeastRuns ])

    // The planted clusters, and the numbers of true and of false discoveries.
    let score (slots: int[]) (effects: float[]) (evidence: Evidence) : PlantedCluster[] * int * int =
        let listed =
            evidence.Verdicts |> Array.filter evidence.IsDiscovery |> Array.map _.Slots

        let inList, isPlanted = Set.ofArray (Array.concat listed), Set.ofArray slots
        let right = (listed |> Array.filter (Array.exists isPlanted.Contains)).Length

        let planted =
            byCluster (columnOf >> Array.get clusters) slots effects
            |> Array.map (fun (members, squares) -> Array.sum squares, inList.Contains members[0])

        let missed = planted |> Array.filter (snd >> not) |> Array.map fst
        let found = planted.Length - missed.Length

        planted
        |> Array.map (fun (square, isFound) ->
            {
                Z = sqrt (square * rows / (1.0 + Array.sum missed - (if isFound then 0.0 else square)))
                Threshold = threshold q design.PenalizedSlots (if isFound then found else found + 1)
                IsFound = isFound
            }),
        right,
        listed.Length - right

    let once (run: int) : Result<PlantedCluster[] * int * int, SlopeError> =
        let random, (least, most) = SeededRandom.stream seed run, plantedSizes

        let slots =
            Array.init design.PenalizedSlots id |> Array.randomSampleWith random signals

        let effects =
            slots
            |> Array.map (fun _ ->
                float (2 * random.Next 2 - 1) * least * (most / least) ** random.NextDouble()
                / sqrt rows)

        { data with
            Y =
                DesignMatrix.product design slots effects
                |> Array.map (fun mean -> mean + Variates.normal random)
        }
        |> Evidence.gather (Workers.part control) setup covariances (Iterations, Iterations) q
        |> Result.map (fst >> score slots effects)

    Workers.init control (Math.Clamp(PlantedSignals / signals, LeastRuns, MostRuns)) once
    |> allOk
    |> Result.map (fun runs ->
        let planted, right, wrong = Array.unzip3 runs
        let pooled = Array.concat planted
        let found = float (pooled |> Array.filter _.IsFound).Length

        let grid =
            Array.allPairs (Minima.evenly 50 -2.0 1.0 |> Array.map exp) (Minima.evenly 6 0.0 0.6)

        let logs = Array.map (logLikelihood pooled) grid
        let best = Array.max logs

        // One more cluster is counted, with the rates that q allows, so that the rates exist if none was found.
        {
            Q = q
            Rows = rows
            Features = design.PenalizedSlots
            Clusters = setup.Clusters.Length
            ClusterOf = Array.get clusters
            Stability = stability (Workers.quiet control) seed settings data setup
            Efficiencies = grid
            Weights = logs |> Array.map (fun value -> exp (Independence * (value - best)))
            TrueRate = (float (Array.sum right) + 1.0) / (found + 1.0)
            FalseRate = (float (Array.sum wrong) + q / (1.0 - q)) / (found + 1.0)
        })
