namespace Slope.Core

open System
open Slope.Core.Inputs

/// How a Cox model counts events at the same time.
[<RequireQualifiedAccess>]
type TieMethod =
    /// Each of d tied events sees a risk set from which a further 1/d of all of them has left.
    | Efron
    /// Each sees the whole risk set.
    | Breslow

/// The risk sets of a Cox model, as a forest. Each time of events in a stratum is a *node*, and its risk set is the rows
/// of that node and of all its ancestors. So a sum over every risk set takes one pass, and no subtraction that could cancel.
/// - If all rows are at risk from the first event on, a node's parent is the next one in time, and a row is in one node.
/// - With late entry, those nodes are the leaves of a segment tree, and a row is in the few nodes that cover its time at risk.
/// A *place* is one row in one node. Each node's events come first among its places.
[<NoComparison; NoEquality>]
type internal RiskSets =
    {
        Ties: TieMethod
        RowCount: int
        /// The row at each place. A row of weight zero, or one that is at risk at no event, has none.
        Rows: int[]
        /// The weight at each place.
        Weights: float[]
        /// Each node's first place, and then the number of places.
        Starts: int[]
        /// Each node's parent, which comes after it. A root has the number of nodes.
        Parents: int[]
        /// Each node's number of events, and their weight. A stratum's nodes with events are in the order of time.
        Events: int[]
        EventWeights: float[]
    }

    /// The number of terms that a node adds to the partial likelihood: one for each tied event by Efron's method, and one
    /// in all by Breslow's. They share the events' weight equally.
    member this.Terms(node: int) : int =
        if this.Ties.IsEfron then
            this.Events[node]
        else
            sign this.Events[node]

module internal RiskSets =
    /// The share of a node's events that is still at risk in one of its terms.
    let inline remaining (term: int) (terms: int) : float = 1.0 - float term / float terms

    /// The nodes of a segment tree that cover the leaves from `first` up to `next`. As in a heap, node i has the children 2i
    /// and 2i + 1, and leaf k is node `leaves` + k.
    let private cover (leaves: int) (first: int) (next: int) : int list =
        let climb (low: int, high: int) : (int list * (int * int)) option =
            let odd =
                [
                    if low % 2 = 1 then
                        low
                    if high % 2 = 1 then
                        high - 1
                ]

            if low < high then
                Some(odd, ((low + 1) / 2, high / 2))
            else
                None

        List.unfold climb (leaves + first, leaves + next) |> List.concat

    /// The tree of one stratum: each node's parent, or −1, and each place's node, whether it is an event, and its row.
    let private treeOf (followUp: FollowUp) (rows: int[]) : int[] * struct (int * bool * int)[] =
        let times =
            rows
            |> Array.filter (Array.get followUp.Events)
            |> Array.map (Array.get followUp.Times)
            |> Array.distinct
            |> Array.sort

        let leaves = times.Length

        let eventsUpTo (time: float) : int =
            let found = Array.BinarySearch(times, time)
            if found >= 0 then found + 1 else ~~~found

        let firstOf = Array.get followUp.Entries >> eventsUpTo
        let nextOf = Array.get followUp.Times >> eventsUpTo
        let atRisk = rows |> Array.filter (fun row -> firstOf row < nextOf row)

        if atRisk |> Array.forall (fun row -> firstOf row = 0) then
            Array.init leaves (fun node -> if node + 1 < leaves then node + 1 else -1),
            atRisk
            |> Array.map (fun row -> struct (nextOf row - 1, followUp.Events[row], row))
        else
            // The leaves come first, and then the inner nodes from the bottom up.
            let inHeap = Array.append [| leaves .. 2 * leaves - 1 |] [| leaves - 1 .. -1 .. 1 |]

            let nodeAt (index: int) : int =
                if index >= leaves then
                    index - leaves
                else
                    2 * leaves - 1 - index

            inHeap |> Array.map (fun index -> if index > 1 then nodeAt (index / 2) else -1),
            [|
                for row in atRisk do
                    let hasEvent = followUp.Events[row]

                    if hasEvent then
                        struct (nextOf row - 1, true, row)

                    for index in cover leaves (firstOf row) (nextOf row - Convert.ToInt32 hasEvent) do
                        struct (nodeAt index, false, row)
            |]

    let create (ties: TieMethod) (followUp: FollowUp) (weights: float[]) : RiskSets =
        let trees = FollowUp.byStratum weights followUp |> Array.map (treeOf followUp)

        let offsets =
            trees |> Array.scan (fun offset (parents, _) -> offset + parents.Length) 0

        let nodes = Array.last offsets

        let parents, keys, rows =
            ResizeArray<int>(), ResizeArray<int64>(), ResizeArray<int>()

        let sizes, events = Array.zeroCreate<int> nodes, Array.zeroCreate<int> nodes
        let eventWeights = Array.zeroCreate<float> nodes

        for offset, (own, places) in Seq.zip offsets trees do
            parents.AddRange(own |> Array.map (fun parent -> if parent < 0 then nodes else offset + parent))

            for struct (within, isEvent, row) in places do
                let node = offset + within
                keys.Add(2L * int64 node + (if isEvent then 0L else 1L))
                rows.Add row
                sizes[node] <- sizes[node] + 1

                if isEvent then
                    events[node] <- events[node] + 1
                    eventWeights[node] <- eventWeights[node] + weights[row]

        let sorted = rows.ToArray()
        Array.Sort(keys.ToArray(), sorted)

        {
            Ties = ties
            RowCount = weights.Length
            Rows = sorted
            Weights = Array.map (Array.get weights) sorted
            Starts = Array.scan (+) 0 sizes
            Parents = parents.ToArray()
            Events = events
            EventWeights = eventWeights
        }

    /// The negative log partial likelihood of the saturated model, in which only a node's own events have any risk at its
    /// time.
    let saturated (sets: RiskSets) : float =
        let ofNode (node: int) (weight: float) : float =
            let terms = sets.Terms node

            Array.init terms (fun term -> weight / float terms * log (weight * remaining term terms))
            |> Array.sum

        Array.mapi ofNode sets.EventWeights |> Array.sum
