/// Guesses the solution at the next strength from the last two. Between changes of class, it is linear in the strength.
module internal Slope.Core.Solvers.Extrapolation

open System
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Losses

/// Carries each value on by `reach` times its last change. Ties stay tied, and no value passes zero.
let private ofClusters (regularizer: Regularizer) (reach: float) (earlier: float[]) (coefficients: float[]) : unit =
    let clusters =
        Clusters.ofValues (ReadOnlySpan(coefficients, 0, regularizer.Penalized))

    let ahead (cluster: Cluster) : float =
        let mutable before = 0.0

        for i in 0 .. cluster.Members.Length - 1 do
            before <- before + cluster.Signs[i] * earlier[cluster.Members[i]]

        let value = Clusters.valueOf coefficients cluster
        max 0.0 (value + reach * (value - before / float cluster.Members.Length))

    let values = Array.map ahead clusters

    // Others stop at the shared magnitude. Were they to pass it, the shared class could lose its rank, and each of
    // its members would need a column of its own.
    match regularizer.Weights with
    | Two levels when not regularizer.IsGrouped ->
        let reached =
            clusters |> Array.scan (fun count cluster -> count + cluster.Members.Length) 0

        for shared in
            Array.tail reached
            |> Array.tryFindIndex (fun count -> count >= levels.Top)
            |> Option.toList do
            for i in 0 .. values.Length - 1 do
                values[i] <-
                    if i < shared then
                        max values[i] values[shared]
                    else
                        min values[i] values[shared]
    | _ -> ()

    Array.iter2 (Clusters.assign coefficients) clusters values

/// Moves the coefficients on from the earlier ones, in place.
let apply (regularizer: Regularizer) (reach: float) (earlier: float[]) (coefficients: float[]) : unit =
    ofClusters regularizer reach earlier coefficients

    for free in regularizer.Penalized .. coefficients.Length - 1 do
        coefficients[free] <- coefficients[free] + reach * (coefficients[free] - earlier[free])
