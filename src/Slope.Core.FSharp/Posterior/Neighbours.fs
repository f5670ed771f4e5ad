/// Finds the columns that are most like each column, in time and memory that grow as p. Each column is reduced to a
/// *sketch* of its products with a few random vectors, and the cosine of two sketches estimates the correlation. A column
/// is compared with those near it in the file, and with those near it when the sketches are sorted by their signs
/// (Charikar, 2002). The search can miss a pair, so it suits uses in which a miss only costs time.
module internal Slope.Core.Posterior.Neighbours

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The length of a sketch. A correlation r is estimated with the error (1 − r²)/8.
[<Literal>]
let private Length = 64

/// The least |correlation| of neighbours, which is four errors from 0.
[<Literal>]
let private LeastCorrelation = 0.5f

/// The neighbours that each column chooses. It also gains those that choose it.
[<Literal>]
let private Chosen = 8

/// The columns after it with which a column is compared, in each order.
[<Literal>]
let private Reach = 64

/// The orders by signs. Each starts from another eight entries of the sketch.
[<Literal>]
let private Orders = 8

/// The sketch of each penalized slot.
let private sketches (control: Control) (design: DesignMatrix) : float32[][] =
    let slots = Array.init design.PenalizedSlots id
    let found = slots |> Array.map (fun _ -> Array.zeroCreate<float32> Length)

    for entry in 0 .. Length - 1 do
        control.Cancellation.ThrowIfCancellationRequested()
        let random = SeededRandom.stream 0 entry

        let probe =
            design.Weights |> Array.map (fun weight -> sqrt weight * Variates.normal random)

        let products = Array.zeroCreate<float> slots.Length
        DesignMatrix.dots design (ReadOnlySpan slots) (ReadOnlySpan probe) (Span products)

        for slot in slots do
            found[slot][entry] <- float32 products[slot]

    found

[<MethodImpl(Lanes.Hot)>]
let private dot (one: float32[]) (other: float32[]) : float32 =
    let mutable sums = Vector<float32>.Zero

    for step in 0 .. Length / Vector<float32>.Count - 1 do
        let at = step * Vector<float32>.Count
        sums <- sums + Vector(one, at) * Vector(other, at)

    Vector.Sum sums

/// The signs of a sketch from an entry on, relative to that entry's, so that a column and its negative agree.
let private signs (first: int) (sketch: float32[]) : uint32 =
    let mutable bits = 0u

    for step in 1..32 do
        let agrees = sketch[(first + step) % Length] * sketch[first] > 0f
        bits <- 2u * bits + (if agrees then 1u else 0u)

    bits

/// Each penalized slot's neighbours. A slot is a neighbour of each of its neighbours.
[<MethodImpl(Lanes.Hot)>]
let find (control: Control) (design: DesignMatrix) : int[][] =
    let sketches = sketches control design
    let count = sketches.Length

    let inverseNorms =
        sketches |> Array.map (fun sketch -> 1f / sqrt (dot sketch sketch))
    // Slot s has its best candidates so far in the cells from s·Chosen on.
    let candidates = Array.create (count * Chosen) -1
    let likeness = Array.create (count * Chosen) LeastCorrelation

    let offer (slot: int) (other: int) (correlation: float32) : unit =
        let mutable worst = slot * Chosen

        for cell in slot * Chosen + 1 .. (slot + 1) * Chosen - 1 do
            if likeness[cell] < likeness[worst] then
                worst <- cell

        if
            correlation > likeness[worst]
            && Array.IndexOf(candidates, other, slot * Chosen, Chosen) < 0
        then
            candidates[worst] <- other
            likeness[worst] <- correlation

    for index in 0..Orders do
        control.Cancellation.ThrowIfCancellationRequested()
        let order = Array.init count id

        if index < Orders then
            Array.Sort(Array.map (signs (index * Length / Orders)) sketches, order)

        for place in 0 .. count - 1 do
            for later in place + 1 .. min (count - 1) (place + Reach) do
                let one, other = order[place], order[later]

                let correlation =
                    abs (dot sketches[one] sketches[other])
                    * inverseNorms[one]
                    * inverseNorms[other]

                if correlation > LeastCorrelation then
                    offer one other correlation
                    offer other one correlation

    let lists = Array.init count (fun _ -> ResizeArray<int>())

    for cell in 0 .. candidates.Length - 1 do
        if candidates[cell] >= 0 && not (lists[cell / Chosen].Contains candidates[cell]) then
            lists[cell / Chosen].Add candidates[cell]
            lists[candidates[cell]].Add(cell / Chosen)

    lists |> Array.map _.ToArray()
