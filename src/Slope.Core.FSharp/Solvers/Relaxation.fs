/// The relaxed fit (Meinshausen, 2007): a solution refitted without its penalty. Zeros stay zero, clusters stay whole,
/// and no sign changes. That is a fit with non-negative values for the clusters, which the active set solves at λ = 0.
module internal Slope.Core.Solvers.Relaxation

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// A refit that needs more Newton steps is diverging.
[<Literal>]
let private MaxSteps = 100

/// No other solver can take over a refit, so its factor may be large: 200 MB.
[<Literal>]
let private MaxClusters = 5000

/// Newton's method ends when a step gains less than this share of the null loss.
[<Literal>]
let private Tolerance = 1e-13

/// A cluster that has reached zero returns if its gradient passes this share of the null fit's largest.
[<Literal>]
let private Threshold = 1e-10

/// With groups, equal coefficients are a coincidence and not a tie, so each is refitted by itself.
let private clustersOf (regularizer: Regularizer) (coefficients: float[]) : Cluster[] =
    let tied = Clusters.ofValues (ReadOnlySpan(coefficients, 0, regularizer.Penalized))

    if regularizer.IsGrouped then
        tied
        |> Array.collect (fun cluster -> Array.map2 Clusters.single cluster.Signs cluster.Members)
    else
        tied

/// The refitted coefficients and their loss.
let refit
    (problem: Problem)
    (regularizer: Regularizer)
    (cancellation: CancellationToken)
    (coefficients: float[])
    : Result<float[] * float, SlopeError> =
    let selected = clustersOf regularizer coefficients

    let clusters =
        Array.append selected (problem.Variables[problem.Penalized ..] |> Array.map (Clusters.single 1.0))

    let merged = ClusterLoss(problem.NewLoss(), coefficients.Length, clusters)
    let smooth: ISmoothLoss = merged
    let variables = Array.init clusters.Length id
    let values = Array.map (Clusters.valueOf coefficients) clusters
    let shape = Weights.lasso 1.0
    let signsOnly = Regularizer(Two shape, selected.Length, None, true)

    let threshold =
        Threshold * Kernels.largestMagnitude (ReadOnlySpan problem.NullGradient)

    let factor = Cholesky()

    let newtonStep (loss: float) : float =
        let gradient = Array.zeroCreate<float> values.Length
        smooth.Gradient(ReadOnlySpan variables, Span gradient)
        let before = Array.copy values

        let task =
            {
                Model = smooth.Expand true
                IsQuadratic = smooth.IsQuadratic
                Guess = [||]
                Regularizer = signsOnly
                Lambda = 0.0
                Ridge = [||]
                Coefficients = values
                Gradient = gradient
                LastLambda = 0.0
                Loss = loss
                Objective = loss
                Tolerance = Tolerance
                Iteration = 0
                Cancellation = cancellation
            }

        ActiveSet(task.Model.Hessian, signsOnly, shape.Top, values, variables, factor)
            .Improve(shape, task, threshold, fun _ -> true)
        |> ignore

        (LineSearch.backtrack smooth (fun _ -> 0.0) before loss values).Loss

    let descend () : Result<float[] * float, SlopeError> =
        let mutable loss = smooth.MoveTo values
        let mutable steps = 0
        let mutable hasConverged = false
        let mutable diverges = false

        while not (hasConverged || diverges) do
            let next = newtonStep loss

            diverges <- steps = MaxSteps || LineSearch.isDiverging smooth (loss - next) problem.NullLoss

            hasConverged <- loss - next <= Tolerance * problem.NullLoss
            loss <- next
            steps <- steps + 1

        if diverges then
            noAnswer
                "The selected features separate the response, so no finite relaxed fit exists. Use a larger strength, or do not relax."
        else
            Ok(merged.Coefficients, loss)

    if selected.Length > MaxClusters then
        noAnswer $"A relaxed fit takes at most {MaxClusters} distinct magnitudes, but there are {selected.Length}."
    elif selected.Length = 0 then
        Ok(coefficients, smooth.MoveTo values)
    else
        descend ()
