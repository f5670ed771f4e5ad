/// Predicts the solution at the next λ from the last two. For least squares, the path is linear in λ between changes of
/// class.
module internal Slope.Core.Solvers.Extrapolation

open System
open Slope.Core.Penalties
open Slope.Core.Losses

/// Moves the coefficients on by `reach` times their change since the earlier ones, in place. Clusters stay whole, and
/// no penalized coefficient passes zero.
let apply (regularizer: Regularizer) (reach: float) (earlier: float[]) (coefficients: float[]) : unit =
    let clusters =
        Clusters.ofValues (ReadOnlySpan(coefficients, 0, regularizer.Penalized))

    let ahead (cluster: Cluster) : float =
        let mutable before = 0.0

        for i in 0 .. cluster.Members.Length - 1 do
            before <- before + cluster.Signs[i] * earlier[cluster.Members[i]]

        let value = Clusters.valueOf coefficients cluster
        max 0.0 (value + reach * (value - before / float cluster.Members.Length))

    let values = Array.map ahead clusters

    // With two levels, no cluster passes the shared magnitude. If one did, the shared cluster could lose the k-th rank,
    // and each of its members would need its own column in the active set's factor.
    match regularizer.Weights with
    | Two levels when not regularizer.IsGrouped ->
        let counts =
            clusters |> Array.scan (fun count cluster -> count + cluster.Members.Length) 0

        match Array.tail counts |> Array.tryFindIndex (fun count -> count >= levels.Top) with
        | Some shared ->
            for i in 0 .. values.Length - 1 do
                values[i] <- (if i < shared then max else min) values[i] values[shared]
        | None -> ()
    | _ -> ()

    Array.iter2 (Clusters.assign coefficients) clusters values

    for free in regularizer.Penalized .. coefficients.Length - 1 do
        coefficients[free] <- coefficients[free] + reach * (coefficients[free] - earlier[free])
