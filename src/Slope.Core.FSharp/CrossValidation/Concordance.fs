/// Harrell's concordance: of the pairs of rows in which one is known to have had its event first, the share in which
/// that row has the higher risk. Equal risks count half, and a pair weighs the product of its rows' weights.
module internal Slope.Core.CrossValidation.Concordance

open System
open Slope.Core

/// Whether some pair of these rows is known to be in order.
let isDefined (times: float[]) (events: bool[]) (rows: int[]) : bool =
    let key (row: int) : float * bool = times[row], not events[row]
    let last = rows |> Array.map key |> Array.max
    rows |> Array.exists (fun row -> events[row] && key row < last)

/// Each value's place among the distinct ones, from 0.
let private ranksOf (values: float[]) : int[] =
    let sorted, order = Array.copy values, Array.init values.Length id
    Array.Sort(sorted, order)
    let ranks = Array.zeroCreate<int> values.Length

    for place in 1 .. values.Length - 1 do
        ranks[order[place]] <- ranks[order[place - 1]] + (if sorted[place] > sorted[place - 1] then 1 else 0)

    ranks

/// It takes n·log n time: a Fenwick tree holds the weight of the later rows by the rank of their risk.
let score (sets: RiskSets) (risks: float[]) : float =
    let ranks = ranksOf (Array.map (Array.get risks) sets.Rows)
    let tree = Array.zeroCreate<float>(ranks.Length + 1)

    let weightBelow (rank: int) : float =
        let mutable node = rank
        let mutable sum = 0.0

        while node > 0 do
            sum <- sum + tree[node]
            node <- node - (node &&& -node)

        sum

    let insert (first: int) (next: int) : unit =
        for place in first .. next - 1 do
            let mutable node = ranks[place] + 1

            while node < tree.Length do
                tree[node] <- tree[node] + sets.Weights[place]
                node <- node + (node &&& -node)

    let mutable concordant = 0.0
    let mutable pairs = 0.0

    for stage = sets.Events.Length - 1 downto 0 do
        let first, firstCensored =
            sets.Starts[stage], sets.Starts[stage] + sets.Events[stage]

        insert firstCensored sets.Starts[stage + 1]
        pairs <- pairs + sets.EventWeights[stage] * weightBelow ranks.Length

        for place in first .. firstCensored - 1 do
            concordant <-
                concordant
                + sets.Weights[place]
                  * 0.5
                  * (weightBelow ranks[place] + weightBelow (ranks[place] + 1))

        insert first firstCensored

    concordant / pairs
