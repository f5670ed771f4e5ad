namespace Slope.Core.Solvers

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Losses
open Slope.Core.Problems

/// The Gram matrix G of the features that have come near the model so far, in single precision, for a Hessian G ⊗ I of
/// several responses. A feature's *place* is its row. An *image* holds G times a change of the coefficients, with
/// `Stride` numbers for each response.
[<Sealed>]
type internal CachedGram(hessian: IHessian, features: int, outputs: int) =
    /// Rows are padded to a multiple of this, so that no loop has a remainder.
    [<Literal>]
    let Padding = 32

    let slots, places = ResizeArray<int>(), Array.create features -1
    let firstVariables = ResizeArray<int>()
    let mutable rows: Singles[] = [||]
    let mutable stride = 0

    /// Changes that wait to be added to an image four at a time: their places, and a number for each response.
    let waiting, amounts =
        Array.zeroCreate<int> 4, Array.zeroCreate<float32>(4 * outputs)

    let mutable waits = 0

    let reserve (count: int) : unit =
        if count > rows.Length then
            let capacity = min features (count + count / 2 + Padding)

            rows <-
                Array.init capacity (fun place ->
                    let row = Singles.Create(capacity, true)

                    if place < slots.Count then
                        rows[place].Span.CopyTo row.Span

                    row)

        stride <- (count + Padding - 1) / Padding * Padding

    member _.Hessian: IHessian = hessian
    member _.Count: int = slots.Count
    member _.Stride: int = stride
    member _.Slot(place: int) : int = slots[place]
    member _.Has(slot: int) : bool = places[slot] >= 0
    member _.Diagonal(place: int) : float = float rows[place].Span[place]

    [<MethodImpl(Lanes.Hot)>]
    member _.Append(newSlots: int[]) : unit =
        reserve (slots.Count + newSlots.Length)

        for batch in Array.chunkBySize Factoring.Batch newSlots do
            let first = slots.Count

            for slot in batch do
                places[slot] <- slots.Count
                slots.Add slot
                firstVariables.Add(slot * outputs)

            let against: ReadOnlySpan<int> =
                Span.op_Implicit (Runtime.InteropServices.CollectionsMarshal.AsSpan firstVariables)

            let columns = Array.init batch.Length (fun _ -> Array.zeroCreate<float> slots.Count)
            hessian.Columns(against.Slice first, against, columns)

            for place in first .. slots.Count - 1 do
                let column = columns[place - first]
                let own = rows[place].Span

                for other in 0..place do
                    own[other] <- float32 column[other]
                    rows[other].Span[ place ] <- own[other]

    /// Takes a feature out. The last one moves to its place.
    [<MethodImpl(Lanes.Hot)>]
    member _.Remove(slot: int) : unit =
        let place, last = places[slot], slots.Count - 1
        let spare = rows[place]
        rows[place] <- rows[last]
        rows[last] <- spare

        for other in 0 .. last - 1 do
            rows[other].Span[ place ] <- rows[other].Span[last]
            rows[other].Span[ last ] <- 0f

        spare.Span.Clear()
        slots[place] <- slots[last]
        firstVariables[place] <- firstVariables[last]
        places[slots[place]] <- place
        places[slot] <- -1
        slots.RemoveAt last
        firstVariables.RemoveAt last

    /// Adds the waiting changes to the image.
    [<MethodImpl(Lanes.Hot)>]
    member _.Flush(image: Singles) : unit =
        if waits > 0 then
            Array.Clear(amounts, waits * outputs, (4 - waits) * outputs)

            let a = &rows[waiting[0]].First
            let b = &rows[waiting[1]].First
            let c = &rows[waiting[2]].First
            let d = &rows[waiting[3]].First

            // Two responses share each load of the rows. An odd last one is its own partner, and is stored twice.
            for output in 0..2 .. outputs - 1 do
                let partner = min (output + 1) (outputs - 1)
                let ownA, ownB = Vector amounts[output], Vector amounts[outputs + output]

                let ownC, ownD =
                    Vector amounts[2 * outputs + output], Vector amounts[3 * outputs + output]

                let otherA, otherB = Vector amounts[partner], Vector amounts[outputs + partner]

                let otherC, otherD =
                    Vector amounts[2 * outputs + partner], Vector amounts[3 * outputs + partner]

                let own = &Unsafe.Add(&image.First, output * stride)
                let other = &Unsafe.Add(&image.First, partner * stride)
                let length = unativeint stride
                let mutable i = 0un

                while i < length do
                    let ofA, ofB = Vector.LoadUnsafe(&a, i), Vector.LoadUnsafe(&b, i)
                    let ofC, ofD = Vector.LoadUnsafe(&c, i), Vector.LoadUnsafe(&d, i)

                    let ownHalf =
                        Vector.MultiplyAddEstimate(
                            ownB,
                            ofB,
                            Vector.MultiplyAddEstimate(ownA, ofA, Vector.LoadUnsafe(&own, i))
                        )

                    let otherHalf =
                        Vector.MultiplyAddEstimate(
                            otherB,
                            ofB,
                            Vector.MultiplyAddEstimate(otherA, ofA, Vector.LoadUnsafe(&other, i))
                        )

                    Vector
                        .MultiplyAddEstimate(ownD, ofD, Vector.MultiplyAddEstimate(ownC, ofC, ownHalf))
                        .StoreUnsafe(&own, i)

                    Vector
                        .MultiplyAddEstimate(otherD, ofD, Vector.MultiplyAddEstimate(otherC, ofC, otherHalf))
                        .StoreUnsafe(&other, i)

                    i <- i + unativeint Vector<float32>.Count

            waits <- 0

    /// Adds the image of a change of one feature's coefficients. It may wait for the next `Flush`.
    [<MethodImpl(Lanes.Hot)>]
    member this.Add(place: int, change: float[], image: Singles) : unit =
        waiting[waits] <- place

        for output in 0 .. outputs - 1 do
            amounts[waits * outputs + output] <- float32 change[output]

        waits <- waits + 1

        if waits = 4 then
            this.Flush image

    /// One feature's entries of the image, with the changes that wait.
    [<MethodImpl(Lanes.Hot)>]
    member _.Read(place: int, image: Singles, destination: float[]) : unit =
        let cells = image.Span

        for output in 0 .. outputs - 1 do
            destination[output] <- float cells[output * stride + place]

        for index in 0 .. waits - 1 do
            let entry = rows[waiting[index]].Span[place]

            for output in 0 .. outputs - 1 do
                destination[output] <- destination[output] + float (entry * amounts[index * outputs + output])
