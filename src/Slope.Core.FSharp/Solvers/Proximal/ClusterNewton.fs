/// Newton's method for any sorted-L1 penalty. While the clusters of equal magnitude keep their order, the penalty is
/// linear in their values, so the objective is a quadratic. A step stops where two neighbours meet or the last reaches
/// zero, and the next step has one cluster fewer.
module internal Slope.Core.Solvers.ClusterNewton

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The ratio test: the first value that meets the next one within the step, or −1, and the share of the step at which
/// it does. The last value meets zero.
[<MethodImpl(Lanes.Hot)>]
let firstMeeting (values: float[]) (step: float[]) (first: int) (count: int) : struct (int * float) =
    let mutable place = -1
    let mutable share = 1.0

    for i in first .. count - 1 do
        let gap =
            if i + 1 < count then
                values[i] - values[i + 1]
            else
                values[i]

        let closing = if i + 1 < count then step[i + 1] - step[i] else -step[i]

        if closing > 0.0 && gap < share * closing then
            place <- i
            share <- max 0.0 gap / closing

    struct (place, share)

/// Takes Newton steps, and merges the clusters that meet, until a whole step fits. The first `free` clusters are not
/// penalized. `reducedGradient` is the objective's negative gradient in their values, and is overwritten.
[<MethodImpl(Lanes.Hot)>]
let private descend (factor: Cholesky) (free: int) (reducedGradient: float[]) (start: float[]) : float[] =
    let values = Array.copy start
    let step = Array.zeroCreate<float> values.Length
    // For each merged cluster, the index of the last original cluster in it.
    let ends = ResizeArray(Array.init values.Length id)
    factor.Forward(reducedGradient, 0)
    let mutable arrived = false

    while not arrived do
        let count = factor.Size
        factor.Backward(reducedGradient, step, 0)
        let struct (place, share) = firstMeeting values step free count

        for i in 0 .. count - 1 do
            values[i] <- values[i] + share * step[i]
            reducedGradient[i] <- (1.0 - share) * reducedGradient[i]

        arrived <- place < 0

        if not arrived then
            if place + 1 < count then
                factor.Merge(place, 1.0, place + 1)

            factor.Remove(place, reducedGradient)
            Array.Copy(values, place + 1, values, place, count - place - 1)
            ends.RemoveAt place

    let reached = Array.zeroCreate<float> start.Length

    for i in 0 .. ends.Count - 1 do
        let first = if i = 0 then 0 else ends[i - 1] + 1
        Array.fill reached first (ends[i] + 1 - first) values[i]

    reached

/// Each free variable by itself, and then the clusters of equal magnitude from the largest down.
let clustersOf (regularizer: Regularizer) (coefficients: float[]) : Cluster[] =
    let free =
        Array.init (coefficients.Length - regularizer.Penalized) (fun i ->
            Clusters.single 1.0 (regularizer.Penalized + i))

    Array.append free (Clusters.ofValues (ReadOnlySpan(coefficients, 0, regularizer.Penalized)))

/// The objective's negative gradient in the values of those clusters.
let reducedGradientOf (regularizer: Regularizer) (lambda: float) (gradient: float[]) (clusters: Cluster[]) : float[] =
    let reducedGradient = Array.zeroCreate<float> clusters.Length
    let mutable rank = 0

    for c in 0 .. clusters.Length - 1 do
        for i in 0 .. clusters[c].Members.Length - 1 do
            reducedGradient[c] <- reducedGradient[c] + clusters[c].Signs[i] * gradient[clusters[c].Members[i]]

            if clusters[c].Members[i] < regularizer.Penalized then
                reducedGradient[c] <- reducedGradient[c] - lambda * Weights.at regularizer.Weights rank
                rank <- rank + 1

    reducedGradient

/// Improves a point of a subproblem that is restricted to some variables, in place, given its negative gradient.
let improve
    (factor: Cholesky)
    (part: Subproblem)
    (variables: int[])
    (gradient: float[])
    (coefficients: float[])
    : unit =
    let regularizer = part.Regularizer
    let free = coefficients.Length - regularizer.Penalized
    let clusters = clustersOf regularizer coefficients
    let reducedGradient = reducedGradientOf regularizer part.Lambda gradient clusters
    Factoring.ofClusters factor part.Model.Hessian variables (fun _ _ -> ()) clusters

    let values =
        descend factor free reducedGradient (Array.map (Clusters.valueOf coefficients) clusters)

    Array.iter2 (Clusters.assign coefficients) clusters values
