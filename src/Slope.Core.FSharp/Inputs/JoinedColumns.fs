namespace Slope.Core.Inputs

open System
open System.Buffers

/// A matrix whose columns are in several stores. Column j is column places[j] of the store parts[owners[j]].
[<Sealed>]
type internal JoinedColumns(parts: IColumns[], owners: byte[], places: int[]) =
    let count = owners.Length

    /// The extra column of zeros, at the index Count, is taken from the first store.
    let ownerOf (column: int) : int =
        if column < count then int owners[column] else 0

    let placeOf (column: int) : int =
        if column < count then places[column] else parts[0].Count

    let owned =
        Array.init parts.Length (fun part -> ReadOnlySpan(owners).Count(byte part))

    let average (size: IColumns -> float) : float =
        (parts
         |> Array.mapi (fun part store -> size store * float owned[part])
         |> Array.sum)
        / float count

    let identity = Array.init (count + 1) id

    /// Collects the picked views that belong to one store, renumbered for it, and the position of each among the
    /// picked. Returns their number.
    let collect (part: int) (views: View[]) (picked: ReadOnlySpan<int>) (own: View[]) (positions: int[]) : int =
        let mutable found = 0

        for i in 0 .. picked.Length - 1 do
            let view = views[picked[i]]

            if ownerOf view.Column = part then
                own[found] <-
                    { view with
                        Column = placeOf view.Column
                    }

                positions[found] <- i
                found <- found + 1

        found

    /// The indices 0, 1, …, length − 1.
    let firstIndices (length: int) : ReadOnlySpan<int> =
        ReadOnlySpan(
            (if length <= identity.Length then
                 identity
             else
                 Array.init length id),
            0,
            length
        )

    let rent (length: int) : struct (View[] * int[] * float[]) =
        struct (ArrayPool.Shared.Rent length, ArrayPool.Shared.Rent length, ArrayPool.Shared.Rent length)

    let returnToPool (own: View[]) (positions: int[]) (numbers: float[]) : unit =
        ArrayPool.Shared.Return own
        ArrayPool.Shared.Return positions
        ArrayPool.Shared.Return numbers

    /// `Dots` or `Estimate` in each store. Returns the bound on the errors.
    let products
        (isExact: bool)
        (views: View[])
        (picked: ReadOnlySpan<int>)
        (vector: ReadOnlySpan<float>)
        (destination: Span<float>)
        : float =
        let struct (own, positions, dots) = rent picked.Length
        let mutable error = 0.0

        for part in 0 .. parts.Length - 1 do
            let found = collect part views picked own positions

            if found > 0 && isExact then
                parts[part].Dots(own, firstIndices found, vector, Span dots)
            elif found > 0 then
                error <- max error (parts[part].Estimate(own, firstIndices found, vector, Span dots))

            for i in 0 .. found - 1 do
                destination[positions[i]] <- dots[i]

        returnToPool own positions dots
        error

    interface IColumns with
        member _.Rows = parts[0].Rows
        member _.Count = count
        member _.StoredPerColumn = average _.StoredPerColumn

        member _.StoredIn column =
            parts[ownerOf column].StoredIn(placeOf column)

        member _.Cost = average _.Cost
        member _.IsCompact = true

        member _.HasInfinity column =
            parts[ownerOf column].HasInfinity(placeOf column)

        member _.IsFinite column =
            parts[ownerOf column].IsFinite(placeOf column)

        member _.Stored column =
            parts[ownerOf column].Stored(placeOf column)

        member _.StoredRows column =
            parts[ownerOf column].StoredRows(placeOf column)

        member _.Digest(column, hash) =
            hash.AppendData [| owners[column] |]
            parts[ownerOf column].Digest(placeOf column, hash)

        member _.Moments(column, centre, weights, used) =
            parts[ownerOf column].Moments(placeOf column, centre, weights, used)

        member _.Item
            with get (row, column) = parts[ownerOf column][row, placeOf column]

        member _.Read(column, firstRow, destination) =
            parts[ownerOf column].Read(placeOf column, firstRow, destination)

        member _.Dots(views, picked, vector, destination) =
            products true views picked vector destination |> ignore

        member _.Estimate(views, picked, vector, destination) =
            products false views picked vector destination

        member _.Add(views, picked, coefficients, target) =
            let struct (own, positions, scales) = rent picked.Length

            for part in 0 .. parts.Length - 1 do
                let found = collect part views picked own positions

                for i in 0 .. found - 1 do
                    scales[i] <- coefficients[positions[i]]

                if found > 0 then
                    parts[part].Add(own, firstIndices found, ReadOnlySpan scales, target)

            returnToPool own positions scales

        member _.Fill fills =
            let filled (part: int) (store: IColumns) : IColumns =
                match fills |> Array.filter (fun (column, _) -> ownerOf column = part) with
                | [||] -> store
                | own -> store.Fill(own |> Array.map (fun (column, fill) -> places[column], fill))

            JoinedColumns(Array.mapi filled parts, owners, places)

        member _.Single(views, weights) =
            let within = Array.zeroCreate<int> views.Length
            let holders = Array.zeroCreate<ISingleColumns> views.Length
            let struct (own, positions, spare) = rent views.Length

            for part in 0 .. parts.Length - 1 do
                let found = collect part views (firstIndices views.Length) own positions
                let single = parts[part].Single(Array.take found own, weights)

                for i in 0 .. found - 1 do
                    within[positions[i]] <- i
                    holders[positions[i]] <- single

            returnToPool own positions spare

            { new ISingleColumns with
                member _.Describe place = holders[place].Describe within[place]

                member _.Add(place, scale, image) =
                    holders[place].Add(within[place], scale, image)

                member _.AddThenDot(place, scale, next, ahead, image) =
                    let holder = holders[next]

                    let isInSameStore (other: int) : bool =
                        other >= 0 && obj.ReferenceEquals(holders[other], holder)

                    if place >= 0 && not (isInSameStore place) then
                        holders[place].Add(within[place], scale, image)

                    holder.AddThenDot(
                        (if isInSameStore place then within[place] else -1),
                        scale,
                        within[next],
                        within[(if isInSameStore ahead then ahead else next)],
                        image
                    )
            }

    /// Joins stores, each given with the indices that its columns take. Every index from 0 on must appear exactly once.
    static member Create(parts: (IColumns * int[])[]) : IColumns =
        match parts |> Array.filter (fun (_, columns) -> columns.Length > 0) with
        | [||] -> fst parts[0]
        | [| (only, _) |] -> only
        | used ->
            let count = used |> Array.sumBy (snd >> Array.length)
            let owners, places = Array.zeroCreate<byte> count, Array.zeroCreate<int> count

            for part in 0 .. used.Length - 1 do
                snd used[part]
                |> Array.iteri (fun place column ->
                    owners[column] <- byte part
                    places[column] <- place)

            JoinedColumns(Array.map fst used, owners, places)
