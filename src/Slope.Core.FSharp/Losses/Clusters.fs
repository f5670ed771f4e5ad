namespace Slope.Core.Losses

open System
open Slope.Core.Penalties

/// Variables that move together: each is its sign times the cluster's value. `GroupNewton` also uses it for any sparse
/// direction, whose `Signs` are then any numbers.
[<NoComparison; NoEquality>]
type internal Cluster = { Members: int[]; Signs: float[] }

module internal Clusters =
    let single (sign: float) (variable: int) : Cluster =
        {
            Members = [| variable |]
            Signs = [| sign |]
        }

    /// The nonzero values in clusters of equal magnitude, from the largest down.
    let ofValues (values: ReadOnlySpan<float>) : Cluster[] =
        let struct (magnitudes, places) = SortedL1.ranked 0.0 values
        let signs = Array.zeroCreate<float> places.Length
        let clusters = ResizeArray<Cluster>()
        let mutable start = 0

        for rank in 0 .. places.Length - 1 do
            signs[rank] <- Double.CopySign(1.0, values[places[rank]])

            if rank = places.Length - 1 || magnitudes[rank + 1] < magnitudes[rank] then
                clusters.Add
                    {
                        Members = places[start..rank]
                        Signs = signs[start..rank]
                    }

                start <- rank + 1

        clusters.ToArray()

    let valueOf (coefficients: float[]) (cluster: Cluster) : float =
        cluster.Signs[0] * coefficients[cluster.Members[0]]

    let assign (coefficients: float[]) (cluster: Cluster) (value: float) : unit =
        for i in 0 .. cluster.Members.Length - 1 do
            coefficients[cluster.Members[i]] <- if value = 0.0 then 0.0 else cluster.Signs[i] * value

/// The linear map from the values of clusters to their members, and its transpose.
[<Sealed>]
type internal ClusterMap(clusters: Cluster[]) =
    let members = Support()
    let buffer = Array.zeroCreate<float>(clusters |> Array.sumBy _.Members.Length)

    /// The members of some clusters, each with its sign times its cluster's coefficient, or just its sign if no
    /// coefficients are given.
    member _.Expand(chosen: ReadOnlySpan<int>, coefficients: ReadOnlySpan<float>) : Support =
        members.Clear()

        for i in 0 .. chosen.Length - 1 do
            let cluster = clusters[chosen[i]]
            let coefficient = if coefficients.IsEmpty then 1.0 else coefficients[i]

            for j in 0 .. cluster.Members.Length - 1 do
                members.Add(cluster.Members[j], coefficient * cluster.Signs[j])

        members

    /// Room for a number for each member of the last expansion.
    member _.Buffer: Span<float> = Span buffer

    /// The signed sums of the buffer over the clusters of the last expansion.
    member _.Collect(chosen: ReadOnlySpan<int>, destination: Span<float>) : unit =
        let mutable next = 0

        for i in 0 .. chosen.Length - 1 do
            let mutable sum = 0.0

            for sign in clusters[chosen[i]].Signs do
                sum <- sum + sign * buffer[next]
                next <- next + 1

            destination[i] <- sum

/// The Hessian with respect to the values of clusters.
[<Sealed>]
type internal ClusterHessian(inner: IHessian, map: ClusterMap) =
    let columnImage = Array.zeroCreate<float> inner.ImageLength

    interface IHessian with
        member _.ImageLength = inner.ImageLength
        member _.Cost = inner.Cost
        member _.IsGram = inner.IsGram
        member _.MeanImages = inner.MeanImages
        member _.WeightedDesign = None

        member _.AddImage(chosen, coefficients, image) =
            let members = map.Expand(chosen, coefficients)
            inner.AddImage(members.Variables, members.Values, image)

        member _.Read(image, chosen, destination) =
            inner.Read(image, map.Expand(chosen, ReadOnlySpan.Empty).Variables, map.Buffer)
            map.Collect(chosen, destination)

        member this.Estimate(image, variables, destination) =
            (this :> IHessian).Read(image, variables, destination)
            0.0

        member this.Columns(chosen, against, destinations) =
            for k in 0 .. chosen.Length - 1 do
                Array.Clear columnImage
                (this :> IHessian).AddImage(chosen.Slice(k, 1), ReadOnlySpan.Empty, columnImage)
                (this :> IHessian).Read(columnImage, against, Span destinations[k])

/// A loss of this many variables, as a function of the values of clusters. All other variables are zero.
[<Sealed>]
type internal ClusterLoss(inner: ISmoothLoss, variables: int, clusters: Cluster[]) =
    let map = ClusterMap clusters
    let coefficients = Array.zeroCreate<float> variables

    /// The inner loss's variables at the last move.
    member _.Coefficients: float[] = coefficients

    interface ISmoothLoss with
        member _.IsQuadratic = inner.IsQuadratic
        member _.Rounding = inner.Rounding
        member _.LastMove = inner.LastMove
        member _.SaveResidual() = ()
        member _.ResidualChange() = infinity
        member _.Divergence shrink = inner.Divergence shrink
        member _.Hessian() = ClusterHessian(inner.Hessian(), map)

        member _.MoveTo values =
            Array.iter2 (Clusters.assign coefficients) clusters values
            inner.MoveTo coefficients

        member _.Gradient(chosen, destination) =
            inner.Gradient(map.Expand(chosen, ReadOnlySpan.Empty).Variables, map.Buffer)
            map.Collect(chosen, destination)

        member this.Estimate(variables, destination) =
            (this :> ISmoothLoss).Gradient(variables, destination)
            0.0

        member _.Expand refresh =
            let model = inner.Expand refresh

            { model with
                Hessian = ClusterHessian(model.Hessian, map)
            }
