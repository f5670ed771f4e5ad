/// Harrell's concordance: of the pairs in which one row has its event while the other is at risk in the same stratum, the
/// share in which that row has the higher risk. Equal risks count half, and a pair weighs the product of its rows' weights.
module internal Slope.Core.CrossValidation.Concordance

open System
open Slope.Core.Inputs

/// Each value's place among the distinct ones, from 0.
let private ranksOf (values: float[]) : int[] =
    let sorted, order = Array.copy values, Array.init values.Length id
    Array.Sort(sorted, order)
    let ranks = Array.zeroCreate<int> values.Length

    for place in 1 .. values.Length - 1 do
        ranks[order[place]] <- ranks[order[place - 1]] + (if sorted[place] > sorted[place - 1] then 1 else 0)

    ranks

/// What happens to a row as time runs backwards. At one time, these happen in this order.
type private Step =
    | Entry
    | Censoring
    | Comparison
    | Event

/// The steps of one stratum's rows, from the last time back. A row is known by its place among them.
let private stepsOf (followUp: FollowUp) (rows: int[]) : (Step * int)[] =
    [|
        for place, row in Array.indexed rows do
            let time = followUp.Times[row]

            if followUp.Events[row] then
                -time, Comparison, place
                -time, Event, place
            else
                -time, Censoring, place

            if followUp.Entries[row] > -infinity then
                -followUp.Entries[row], Entry, place
    |]
    |> Array.sort
    |> Array.map (fun (_, step, place) -> step, place)

/// The weight of one stratum's concordant pairs, and of all its pairs. It takes n·log n time: a Fenwick tree holds the
/// weight of the rows at risk by the rank of their risk.
let private count (steps: (Step * int)[]) (weights: float[]) (risks: float[]) : float * float =
    let ranks = ranksOf risks
    let tree = Array.zeroCreate<float>(ranks.Length + 1)

    let weightBelow (rank: int) : float =
        let mutable node = rank
        let mutable sum = 0.0

        while node > 0 do
            sum <- sum + tree[node]
            node <- node - (node &&& -node)

        sum

    let add (rank: int) (weight: float) : unit =
        let mutable node = rank + 1

        while node < tree.Length do
            tree[node] <- tree[node] + weight
            node <- node + (node &&& -node)

    let mutable concordant = 0.0
    let mutable pairs = 0.0

    for step, place in steps do
        let rank, weight = ranks[place], weights[place]

        match step with
        | Entry -> add rank -weight
        | Censoring
        | Event -> add rank weight
        | Comparison ->
            pairs <- pairs + weight * weightBelow ranks.Length
            concordant <- concordant + weight * 0.5 * (weightBelow rank + weightBelow (rank + 1))

    concordant, pairs

/// Prepares the score of any risks of these rows. It is NaN if they have no pair.
let score (followUp: FollowUp) (weights: float[]) : float[] -> float =
    let strata =
        FollowUp.byStratum weights followUp
        |> Array.map (fun rows -> rows, count (stepsOf followUp rows) (Array.map (Array.get weights) rows))

    fun risks ->
        let counts =
            strata
            |> Array.map (fun (rows, countOf) -> countOf (Array.map (Array.get risks) rows))

        Array.sumBy fst counts / Array.sumBy snd counts

/// Whether these rows have a pair.
let isDefined (followUp: FollowUp) : bool =
    let ones = Array.create followUp.Times.Length 1.0
    Double.IsFinite(score followUp ones ones)
