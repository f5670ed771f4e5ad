/// Cholesky factors of parts of a Hessian.
module internal Slope.Core.Problems.Factoring

open System
open Slope.Core.Numerics
open Slope.Core.Losses

/// This share of the diagonal is added to it, so that a singular Hessian has a factor. With duplicate columns, or more
/// columns than rows, Newton's step is then very long in the directions in which the loss is flat, and the ratio test
/// ends it where a coefficient changes its class.
[<Literal>]
let Ridge = 1e-11

/// Keeps a pivot positive when its whole column is zero.
[<Literal>]
let LeastRidge = 1e-150

/// The largest factor that a solver keeps. It takes 72 MB, and each update reads half of that.
[<Literal>]
let MaxColumns = 3000.0

/// Columns that are appended together, to share one pass over the factor.
[<Literal>]
let Batch = 16

/// As `extend`, for the Hessian plus whatever `addTo` adds to each column, given that column's place.
let private extendWith
    (factor: Cholesky)
    (hessian: IHessian)
    (addTo: int -> float[] -> unit)
    (ridge: float)
    (variables: ReadOnlySpan<int>)
    : unit =
    factor.Reserve variables.Length

    while factor.Size < variables.Length do
        let count = min Batch (variables.Length - factor.Size)
        let size = factor.Size + count
        let columns = Array.init count (fun _ -> GC.AllocateUninitializedArray<float> size)
        let ridges = Array.zeroCreate<float> count
        hessian.Columns(variables.Slice(factor.Size, count), variables.Slice(0, size), columns)

        for c in 0 .. count - 1 do
            let place = factor.Size + c
            addTo place columns[c]
            ridges[c] <- max LeastRidge (ridge * columns[c][place])

        factor.Append(columns, ridges)

/// Extends the factor of the first of these variables to all of them.
let extend (factor: Cholesky) (hessian: IHessian) (ridge: float) (variables: ReadOnlySpan<int>) : unit =
    extendWith factor hessian (fun _ _ -> ()) ridge variables

/// Factors the Hessian with respect to the values of clusters, plus whatever `addTo` adds to each column. The clusters'
/// members are positions in `variables`.
let ofClusters
    (factor: Cholesky)
    (hessian: IHessian)
    (variables: int[])
    (addTo: int -> float[] -> unit)
    (clusters: Cluster[])
    : unit =
    let inModel =
        clusters
        |> Array.map (fun cluster ->
            { cluster with
                Members = cluster.Members |> Array.map (Array.get variables)
            })

    factor.Clear()

    extendWith
        factor
        (ClusterHessian(hessian, ClusterMap inModel))
        addTo
        Ridge
        (ReadOnlySpan(Array.init clusters.Length id))

let create (hessian: IHessian) (ridge: float) (variables: int[]) : Cholesky =
    let factor = Cholesky()
    extend factor hessian ridge (ReadOnlySpan variables)
    factor
