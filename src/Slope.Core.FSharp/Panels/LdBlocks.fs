/// Cuts a panel's columns into blocks with little correlation between them. A panel of m rows gives every pair a chance
/// correlation of about 1/√m, and between blocks that is often all there is.
module internal Slope.Core.Panels.LdBlocks

open System
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Posterior

/// A block has at least this many columns, and there are at most this many blocks: each costs a vector over the rows.
[<Literal>]
let private LeastSize = 200

[<Literal>]
let private MostBlocks = 100

/// The cut is sought among the sizes up to this many times the least.
[<Literal>]
let private Stretch = 4

/// The neighbours that count have at least this squared correlation.
[<Literal>]
let private Linked = 0.25

/// The correlation between blocks is measured on all pairs of this many columns.
[<Literal>]
let private SampledColumns = 400

/// A smaller share of real correlation between blocks is within the noise of that sample.
[<Literal>]
let private LeastShare = 0.05

/// Each slot's neighbours, with their squared correlations.
let private linksOf (control: Control) (design: DesignMatrix) : (int * float)[][] =
    let neighbours = Neighbours.find control design

    Workers.init control neighbours.Length (fun slot ->
        DesignMatrix.correlations design neighbours[slot] (DesignMatrix.column design slot)
        |> Array.map (fun correlation -> correlation * correlation)
        |> Array.zip neighbours[slot]
        |> Array.filter (fun (_, square) -> square >= Linked))

/// The slots in an order in which linked ones are close. That is their own order, unless most links are then longer than a
/// block. Otherwise a breadth-first search gathers them.
let private orderOf (size: int) (links: (int * float)[][]) : int[] =
    let lengths =
        links
        |> Array.mapi (fun slot -> Array.map (fun (other, _) -> abs (other - slot)))
        |> Array.concat

    if 2 * (Array.filter ((<) size) lengths).Length <= lengths.Length then
        Array.init links.Length id
    else
        let order, isListed = ResizeArray<int>(), Array.create links.Length false

        let list (slot: int) : unit =
            if not isListed[slot] then
                isListed[slot] <- true
                order.Add slot

        for place in 0 .. links.Length - 1 do
            if place = order.Count then
                list (Array.IndexOf(isListed, false))

            links[order[place]] |> Array.iter (fst >> list)

        order.ToArray()

/// The slots of each block. A block ends where the links that it cuts, of those no longer than a block, are weakest.
let find (control: Control) (design: DesignMatrix) : int[][] =
    let count = design.PenalizedSlots
    let size, links = max LeastSize (count / MostBlocks), linksOf control design
    let order, places = orderOf size links, Array.zeroCreate<int> count
    order |> Array.iteri (fun place slot -> places[slot] <- place)
    let changes = Array.zeroCreate<int64>(count + 1)

    for place in 0 .. count - 1 do
        for other, square in links[order[place]] do
            // Whole hundredths add up exactly, so equally good cuts are ties.
            if places[other] > place && places[other] - place <= Stretch * size then
                changes[place + 1] <- changes[place + 1] + int64 (100.0 * square)
                changes[places[other] + 1] <- changes[places[other] + 1] - int64 (100.0 * square)

    let cutBefore = Array.scan (+) 0L changes |> Array.tail

    let next (start: int) : (int[] * int) option =
        let finish =
            [| min count (start + size) .. min count (start + Stretch * size) |]
            |> Array.minBy (Array.get cutBefore)

        if start < count then
            Some(order[start .. finish - 1], finish)
        else
            None

    Array.unfold next 0

/// γ: the share of the mean squared correlation between blocks that is beyond chance. Multiplying those correlations by it
/// gives them their least squared error (Schäfer and Strimmer, 2005).
let realShare (control: Control) (design: DesignMatrix) (blocks: int[][]) : float =
    let owners, slots =
        blocks
        |> Array.mapi (fun block -> Array.map (fun slot -> block, slot))
        |> Array.concat
        |> Array.splitInto SampledColumns
        |> Array.map Array.head
        |> Array.unzip

    let gram =
        Gram.compute control.Cancellation (DesignMatrix.restrictedTo slots design)

    let squares =
        [|
            for one in 1 .. slots.Length - 1 do
                for other in 0 .. one - 1 do
                    if owners[one] <> owners[other] then
                        pown (gram[one][other]) 2
        |]

    let share =
        if squares.Length = 0 then
            0.0
        else
            1.0 - 1.0 / (float (design.Store.Rows - 1) * Array.average squares)

    if share >= LeastShare then share else 0.0
