/// Forecasts what selection finds at any number of rows, by the model that `Detection` has fitted.
module internal Slope.Core.Planning.DiscoveryForecast

open System
open MathNet.Numerics.Distributions
open Slope.Core.Numerics
open Slope.Core.Theory
open Slope.Core.Planning.Detection

/// The standard errors at which an effect stands out, as in selection itself.
[<Literal>]
let private ClearZ = 3.0

/// A cluster that holds effects of a possible signal.
[<Struct>]
type private PossibleCluster =
    {
        /// Its share of the signal's variance, and its number of effects.
        Share: float
        Signals: int
        /// κ·exp(s·U)·b, and Z.
        Size: float
        Luck: float
        /// The true and false discoveries that finding it adds.
        Discoveries: int
    }

/// The clusters that Benjamini and Hochberg's procedure lists, where `limits` has the threshold of each rank, negated so
/// that it rises. It needs no sort: each cluster counts towards the first rank whose threshold it passes.
let private passing
    (limits: float[])
    (statistic: PossibleCluster -> float)
    (clusters: PossibleCluster[])
    : PossibleCluster[] =
    let candidates =
        clusters
        |> Array.filter (fun cluster -> -(statistic cluster) <= Array.last limits)

    let ranks =
        candidates
        |> Array.map (fun cluster ->
            let place = Array.BinarySearch(limits, -(statistic cluster))
            if place >= 0 then place else ~~~place)

    let counts = Array.zeroCreate<int> candidates.Length
    let mutable passed, listed = 0, 0

    for rank in ranks do
        if rank < counts.Length then
            counts[rank] <- counts[rank] + 1

    for rank in 0 .. counts.Length - 1 do
        passed <- passed + counts[rank]

        if passed > rank then
            listed <- passed

    [|
        for index in 0 .. ranks.Length - 1 do
            if ranks[index] < listed then
                candidates[index]
    |]

/// One possible course of a study: its discoveries and its power, as a function of its rows. Selection also fits a part of
/// what it does not list, so the variance that is missed is at most the theory's error of a fit, which is given as a
/// function of the rows. Variances are relative to the signal's.
let curve
    (random: Random)
    (detection: Detectability)
    (error: float -> float)
    (draw: SignalDraw)
    : float -> float * float =
    let efficiency, spread =
        detection.Efficiencies[Categorical.Sample(random, detection.Weights)]

    let decay = LearningCurve.MostDecay * random.NextDouble()
    let total, noise = Vectors.dot draw.Effects draw.Effects, LearningCurve.noiseOf draw

    // A cluster's best column carries its largest effect, and an unknown part of the others.
    let carried = random.NextDouble()

    let create (members: int[], squares: float[]) : PossibleCluster =
        {
            Share = Array.sum squares / total
            Signals = members.Length
            Size =
                efficiency
                * exp (spread * Variates.normal random)
                * sqrt (Double.Lerp(Array.max squares, Array.sum squares, carried) / total)
            Luck = Variates.normal random
            Discoveries =
                (if random.NextDouble() < detection.TrueRate then 1 else 0)
                + Poisson.Sample(random, detection.FalseRate)
        }

    let clusterOf =
        if random.NextDouble() < detection.Stability then
            detection.ClusterOf
        else
            id

    let clusters = byCluster clusterOf draw.Features draw.Effects |> Array.map create

    let limits =
        Array.init clusters.Length (fun rank -> -(threshold detection.Q detection.Features (rank + 1)))

    fun rows ->
        // What κ gains beyond the rows in which it was measured.
        let gain = min 1.0 efficiency ** (min 1.0 (detection.Rows / rows) ** decay - 1.0)
        let fitError = error rows

        // Selection treats the effects that do not stand out as random effects, which widen every null distribution.
        let randomEffects =
            clusters
            |> Array.sumBy (fun cluster ->
                if cluster.Share * rows < ClearZ * ClearZ * (noise + fitError) then
                    cluster.Share
                else
                    0.0)

        let findBeside (earlier: PossibleCluster[]) : PossibleCluster[] =
            let missed = 1.0 - Array.sumBy _.Share earlier

            let statistic (cluster: PossibleCluster) : float =
                let variance = (noise + Math.Clamp(missed - cluster.Share, 0.0, fitError)) / rows

                (gain * cluster.Size + cluster.Luck * sqrt variance)
                / sqrt (variance + randomEffects / float detection.Clusters)

            passing limits statistic clusters

        // What is found no longer counts as noise, so a second round finds a little more.
        match findBeside (findBeside [||]) with
        | [||] -> 0.0, 0.0
        | found ->
            float (max 1 (Array.sumBy _.Discoveries found)),
            float (Array.sumBy _.Signals found) / float draw.Features.Length
