/// Harrell's concordance: of the pairs of rows in which one is known to have had its event first, the share in which
/// that row has the higher risk. Equal risks count half, and a pair weighs the product of its rows' weights.
module internal Slope.Core.Concordance

open System

/// Whether some pair of these rows is known to be in order.
let isDefined (times: float[]) (events: bool[]) (rows: int[]) : bool =
    let key (row: int) : float * bool = times[row], not events[row]
    let last = rows |> Array.map key |> Array.max
    rows |> Array.exists (fun row -> events[row] && key row < last)

/// It takes n·log n time: a Fenwick tree holds the weight of the later rows by the rank of their risk.
let score (weights: float[]) (times: float[]) (events: bool[]) (risks: float[]) : float =
    let levels = risks |> Array.distinct |> Array.sort
    let tree = Array.zeroCreate<float>(levels.Length + 1)
    let rank (row: int) : int = Array.BinarySearch(levels, risks[row])

    let weightBelow (level: int) : float =
        let mutable node = level
        let mutable sum = 0.0

        while node > 0 do
            sum <- sum + tree[node]
            node <- node - (node &&& -node)

        sum

    let insert (row: int) : unit =
        let mutable node = rank row + 1

        while node < tree.Length do
            tree[node] <- tree[node] + weights[row]
            node <- node + (node &&& -node)

    let mutable concordant = 0.0
    let mutable pairs = 0.0

    for (_, isCensored), rows in
        Array.init weights.Length id
        |> Array.groupBy (fun row -> times[row], not events[row])
        |> Array.sortByDescending fst do
        for row in (if isCensored then [||] else rows) do
            concordant <-
                concordant
                + weights[row] * 0.5 * (weightBelow (rank row) + weightBelow (rank row + 1))

            pairs <- pairs + weights[row] * weightBelow levels.Length

        Array.iter insert rows

    concordant / pairs
