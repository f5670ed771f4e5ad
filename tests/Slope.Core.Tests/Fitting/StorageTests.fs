module Slope.Core.Tests.StorageTests

open System
open System.Runtime.Intrinsics
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Inputs.PackedKernels
open Slope.Core.Solvers

type private Kind = Storage.Kind

let private draw (random: Random) rows kind =
    Array.init rows (fun _ ->
        match kind with
        | Kind.Dense -> 5.0 + random.NextDouble()
        | Kind.Sparse ->
            if random.Next 40 = 0 then
                random.NextDouble() - 0.5
            else
                0.0
        | Kind.TwoBits -> float (random.Next 3)
        | Kind.Byte -> float (random.Next 256))

let private denseOf rows (columns: float[][]) =
    DenseColumns(rows, columns, Array.zeroCreate columns.Length)

let private storeOf rows kind (columns: float[][]) : IColumns =
    match kind with
    | Kind.Dense -> denseOf rows columns
    | Kind.Sparse -> Storage.sparse rows (columns |> Array.map (fun x -> Storage.entriesOf (ReadOnlySpan x)))
    | Kind.TwoBits -> GenotypeColumns.OfArrays(rows, columns |> Array.map (fun x -> Genotypes.encode (ReadOnlySpan x)))
    | Kind.Byte -> ByteColumns(rows, columns |> Array.map (fun x -> Storage.bytesOf (ReadOnlySpan x)))

let private everyKind = [| Kind.Dense; Kind.Sparse; Kind.TwoBits; Kind.Byte |]

/// Eight columns, two of each kind, with the missing values of every other column filled. Then the plain ones.
let private joined (random: Random) rows =
    let withMissing j (x: float[]) =
        x |> Array.map (fun value -> if j < 3 && random.Next 9 = 0 then nan else value)

    let columns =
        Array.init 8 (fun j -> withMissing j (draw random rows everyKind[j % 4]))

    let store =
        everyKind
        |> Array.mapi (fun k kind -> storeOf rows kind [| columns[k]; columns[k + 4] |], [| k; k + 4 |])
        |> JoinedColumns.Create

    for j in 0..7 do
        Expect.equal (store.IsFinite j) (Array.forall Double.IsFinite columns[j]) "finite"

    store.Fill [| for j in 0..2 -> j, 0.7 |],
    Array.append columns [| Array.zeroCreate rows |]
    |> Array.map (Array.map (fun x -> if Double.IsNaN x then 0.7 else x))

let private viewsOf (random: Random) =
    Array.init 9 (fun column ->
        {
            Column = column
            Centre = random.NextDouble()
            Scale = 0.5 + random.NextDouble()
        })

let private seen (columns: float[][]) view =
    columns[view.Column] |> Array.map (fun x -> (x - view.Centre) * view.Scale)

let private productsArePlain (seed, rows) =
    let random = Random seed
    let store, columns = joined random rows
    let views = viewsOf random
    let picked = Array.init 11 (fun _ -> random.Next 9)
    let vector = Array.init rows (fun _ -> random.NextDouble())
    let plain = picked |> Array.map (Array.get views >> seen columns)
    let dots = Array.zeroCreate picked.Length
    store.Dots(views, ReadOnlySpan picked, ReadOnlySpan vector, Span dots)
    allNear 1e-8 (Array.map (Plain.dot vector) plain) dots

    let estimates = Array.zeroCreate picked.Length

    let error =
        store.Estimate(views, ReadOnlySpan picked, ReadOnlySpan vector, Span estimates)

    allNear (error + 1e-8) dots estimates
    Expect.isLessThan error (2e-3 * float rows) "the bound is of use"

    let scales = Array.init picked.Length (fun _ -> random.NextDouble())

    let expected =
        Array.transpose plain |> Array.map (Plain.dot scales) |> Array.map2 (+) vector

    store.Add(views, ReadOnlySpan picked, ReadOnlySpan scales, Span vector)
    allNear 1e-10 expected vector

    for column in 0..7 do
        let first = random.Next rows
        let part = Array.zeroCreate (random.Next(rows - first + 1))
        store.Read(column, first, Span part)
        Expect.equal part (Array.sub columns[column] first part.Length) "a stretch"
        Expect.equal store[first, column] (columns[column][first]) "a cell"

/// Moves each variable of the low-precision model in turn, and compares its gradients with ZᵀWZ times the move.
let private modelIsPlain (seed, rows) =
    let random = Random seed
    let store, columns = joined random rows
    let views = viewsOf random

    let weights =
        Array.init rows (fun row -> if seed % 2 = 0 then 1.0 else float (1 + row % 3 - row % 2))

    let model = SinglePrecisionModel(store, views, weights, Array.zeroCreate 9, 3.0, 1)
    let mutable image = Array.zeroCreate<float> rows

    for place in 0..8 do
        let z = seen columns views[place]
        let weighted = Array.map2 (*) weights z
        let size = Plain.dot weighted z
        nearRelative 1e-3 size (model.Curvature place)
        near (1e-3 * sqrt (size * Plain.dot image image) + 1e-9) (Plain.dot weighted image) (model.Product(place, 8))
        model.Move(place, 1.0 / sqrt size)
        image <- Array.map2 (fun sum x -> sum + x / sqrt size) image z

/// One pass of each width, whether or not this processor has it, against the plain sums. The column stands for `values`.
let private passIsPlain<'Packing when 'Packing: struct and 'Packing :> IPacking>
    (column: PackedColumn)
    (values: float[])
    =
    let rows, scale = values.Length, 0.5 * column.Unit
    let centred = values |> Array.map (fun value -> value - column.Origin)
    let expected = centred |> Array.mapi (fun row x -> float (row % 5) + 0.5 * x)
    let size = Array.fold (fun largest x -> max largest (abs x)) 1.0 centred

    for isWide in [ false; true ] do
        let weights, target = Singles.Create(rows, false), Singles.Create(rows, false)

        for row in 0 .. rows - 1 do
            weights.Span[row] <- float32 (row % 3)
            target.Span[row] <- float32 (row % 5)

        let dot =
            if isWide then
                Pass<'Packing, On, On, On, On>
                    .Run(rows, float32 scale, &column, &column, column.Address, &weights.First, &target.First)
            else
                Pass<'Packing, Off, On, On, On>
                    .Run(rows, float32 scale, &column, &column, column.Address, &weights.First, &target.First)

        allNear (2e-5 * size) expected (Array.map float (target.Span.Slice(0, rows).ToArray()))
        let weighted = expected |> Array.mapi (fun row value -> float (row % 3) * value)
        near (1e-4 * size * size * float rows) (Plain.dot centred weighted) (column.Unit * dot)

let private packingsArePlain rows =
    let random = Random rows

    let dense, calls, counts =
        draw random rows Kind.Dense, draw random rows Kind.TwoBits, draw random rows Kind.Byte

    calls[rows / 2] <- nan
    let struct (rounded, words) = HalfWords.Pack(ReadOnlySpan dense)

    let codes, bytes =
        Genotypes.encode (ReadOnlySpan calls), Storage.bytesOf (ReadOnlySpan counts)

    let exact (memory: byte[]) origin levels =
        {
            Address = Memory.addressOf (ReadOnlySpan memory)
            Origin = origin
            Unit = 1.0
            Levels = levels
        }

    passIsPlain<HalfWords> rounded dense
    passIsPlain<TwoBits> (exact codes 0.0 (Vector128.Create(2f, 0.25f, 1f, 0f))) (Array.updateAt (rows / 2) 0.25 calls)
    passIsPlain<Bytes> (exact bytes 100.0 (Vector128.Create 100f)) counts
    GC.KeepAlive((words, codes, bytes))

/// Every rounding error has the sign of the vector's entry, which is the worst case for the bound.
let private boundHoldsAtWorst rows =
    let column = draw (Random rows) rows Kind.Dense
    let store: IColumns = denseOf rows [| column |]
    let views = [| View.create 0 0.0 1.0 |]

    let errorWith (vector: float[]) =
        let estimate = [| 0.0 |]

        let bound =
            store.Estimate(views, ReadOnlySpan [| 0 |], ReadOnlySpan vector, Span estimate)

        estimate[0] - Plain.dot column vector, bound

    let error, bound =
        Array.init rows (fun row -> Array.init rows (fun other -> if other = row then 1.0 else 0.0))
        |> Array.map (errorWith >> fst >> sign >> float)
        |> errorWith

    Expect.isLessThan error bound "it is a bound"
    Expect.isGreaterThan error (0.3 * bound) "it is not far above the worst case"

[<Tests>]
let tests =
    let sizes least =
        Gen.zip (Gen.choose (0, 9999)) (Gen.choose (least, 200))

    testList
        "Storage"
        [
            property "every kind, and a mixture, gives the plain products and values" (sizes 1) productsArePlain
            property "every kind gives the plain quadratic model in low precision" (sizes 20) modelIsPlain

            test "packed columns give the plain pass at every length, in both widths" {
                Array.iter packingsArePlain [| 1..130 |]
            }
            test "an estimate's bound holds in the worst case" { List.iter boundHoldsAtWorst [ 128; 301 ] }

            test "a column takes the narrowest kind that holds it exactly" {
                let kindWith kind last =
                    Storage.kindOf (ReadOnlySpan(Array.append (draw (Random 1) 1000 kind) [| last |]))

                for kind in everyKind do
                    Expect.equal (kindWith kind 0.0) kind "as drawn"

                Expect.equal (kindWith Kind.TwoBits nan) Kind.TwoBits "a missing call"
                Expect.equal (kindWith Kind.TwoBits 3.0) Kind.Byte "a count"

                for last in [ 0.5; -1.0; 256.0; infinity ] do
                    Expect.equal (kindWith Kind.TwoBits last) Kind.Dense $"{last}"

                Expect.equal (kindWith Kind.Byte nan) Kind.Dense "a missing count"
            }

            test "a large matrix is stored by its values, and keeps them" {
                let random = Random 1
                let columns = Array.init 1000 (fun j -> draw random 1001 everyKind[j % 4])
                let stored = (ok (Matrix.ofColumns 1001 columns)).Compact
                Expect.isTrue (stored.Store :? JoinedColumns) "joined"
                Expect.isTrue (Array.init 1000 stored.Column = columns) "values"
            }
        ]
