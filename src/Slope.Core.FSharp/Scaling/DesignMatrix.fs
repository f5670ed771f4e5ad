namespace Slope.Core.Scaling

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs

/// The standardized columns Z of a fit, which are read through the data's own matrix with no copy of it.
[<NoComparison; NoEquality>]
type internal DesignMatrix =
    {
        Store: IColumns
        /// The row weights, scaled to add up to 1.
        Weights: float[]
        Scaling: Standardization
        /// The threads that one large product may use. They change no result.
        Threads: int
    }

    member this.Views: View[] = this.Scaling.Views
    member this.IsCentred: bool = this.Scaling.IsCentred
    member this.Means: float[] = this.Scaling.Means
    member this.PenalizedSlots: int = this.Scaling.PenalizedSlots
    member this.GroupStarts: int[] option = this.Scaling.GroupStarts

module internal DesignMatrix =
    /// A column that varies by less than this share of its mean differs only by rounding.
    [<Literal>]
    let private Rounding = 1e-15

    /// Squares of deviations outside this range may have overflowed or lost their digits.
    [<Literal>]
    let private SafeVariance = 1e280

    /// A product of fewer multiply-adds ends before other threads could start.
    [<Literal>]
    let private LeastSharedWork = 1e6

    /// A larger one is cut into this many parts on any number of threads, so that its rounding does not depend on them.
    [<Literal>]
    let private Parts = 8

    /// Each part needs its own vector of rows, which is worth clearing and adding up only for 16 columns or more.
    let partsOf (store: IColumns) (columns: int) : int =
        if
            float columns * store.Cost
            >= max LeastSharedWork (16.0 * float Parts * float store.Rows)
        then
            Parts
        else
            1

    /// The mean, and the variance with divisor n, in two passes. The first starts from one of the column's own values,
    /// which makes both exact for a constant column.
    let private moments (store: IColumns) (weights: float[]) (used: int[]) (column: int) : struct (float * float) =
        let origin = store[used[0], column]
        let struct (shift, _) = store.Moments(column, origin, weights, used.Length)

        let struct (_, variance) =
            store.Moments(column, origin + shift, weights, used.Length)

        struct (origin + shift, variance)

    let private deviationOf (mean: float) (variance: float) : float =
        if sqrt variance > Rounding * abs mean then
            sqrt variance
        else
            0.0

    /// The mean and the standard deviation, from a rescaled copy if the squares leave the range of doubles.
    let private meanAndDeviation
        (store: IColumns)
        (weights: float[])
        (used: int[])
        (column: int)
        : struct (float * float) =
        let struct (mean, variance) = moments store weights used column

        let isSafe =
            variance < SafeVariance
            && (variance > 1.0 / SafeVariance || abs mean > 1.0 / sqrt SafeVariance / Rounding)

        if isSafe then
            struct (mean, deviationOf mean variance)
        else
            let largest = Kernels.largestMagnitude (store.Stored column)

            if largest = 0.0 || (largest > Rounding && variance = 0.0) then
                struct (mean, 0.0)
            else
                let values = Array.zeroCreate store.Rows
                store.Read(column, 0, Span values)

                let scaled =
                    DenseColumns(store.Rows, [| values |> Array.map (fun value -> value / largest) |], [| 0 |])

                let struct (mean, variance) = moments scaled weights used 0
                struct (mean * largest, deviationOf mean variance * largest)

    /// The mean and the standard deviation of a vector.
    let meanAndDeviationOf (weights: float[]) (values: float[]) : struct (float * float) =
        meanAndDeviation (DenseColumns(values.Length, [| values |], [| 0 |])) weights (Data.usedRows weights) 0

    /// Tells whether a column is constant within each stratum. The baseline hazards then absorb it, as an intercept would
    /// absorb a constant column.
    let private absorbed (store: IColumns) (used: int[]) (strata: int[]) : int -> bool =
        let firstRows = Array.zeroCreate<int> strata.Length

        for row in Array.rev used do
            firstRows[strata[row]] <- row

        fun column ->
            used
            |> Array.forall (fun row -> store[row, column] = store[firstRows[strata[row]], column])

    /// Standardizes the columns by their weighted moments, on this many threads.
    let createOn (threads: int) (settings: FitSettings) (withOnes: bool) (data: Data) : DesignMatrix =
        let store = Data.filled data
        let weights = Vectors.normalized (Data.weightsOf data)
        let used = Data.usedRows weights
        let means = Array.zeroCreate<float> store.Count
        let deviations = Array.zeroCreate<float> store.Count

        let isAbsorbed =
            data.Strata |> Option.fold (fun _ -> absorbed store used) (fun _ -> false)

        Workers.stretches threads (partsOf store store.Count) store.Count (fun _ first length ->
            for column in first .. first + length - 1 do
                let struct (mean, deviation) = meanAndDeviation store weights used column
                means[column] <- mean
                deviations[column] <- if isAbsorbed column then 0.0 else deviation)

        {
            Store = store
            Weights = weights
            Scaling = Standardization.create settings withOnes data.Factors means deviations
            Threads = threads
        }

    /// The standardized columns without their penalty factors, on one thread.
    let create (settings: FitSettings) (withOnes: bool) (data: Data) : DesignMatrix =
        createOn 1 settings withOnes { data with Factors = None }

    /// The root mean square of each view's column about that view's centre, before its scale is applied.
    let rootMeanSquares (design: DesignMatrix) (views: View[]) : float[] =
        let used = (Data.usedRows design.Weights).Length

        views
        |> Array.map (fun view ->
            let struct (_, square) =
                design.Store.Moments(view.Column, view.Centre, design.Weights, used)

            sqrt square)

    /// destination = Zᵀ·vector, for the columns Z of some slots. Unless it must be exact, it is in low precision where
    /// that is faster. Returns a bound on the error of any entry.
    let products
        (isExact: bool)
        (design: DesignMatrix)
        (slots: ReadOnlySpan<int>)
        (vector: ReadOnlySpan<float>)
        (destination: Span<float>)
        : float =
        if design.Threads > 1 && partsOf design.Store slots.Length > 1 then
            let picked, rows, found =
                slots.ToArray(), vector.ToArray(), Array.zeroCreate<float> slots.Length

            let errors = Array.zeroCreate<float>(Parts * design.Threads)

            Workers.stretches design.Threads errors.Length picked.Length (fun part first length ->
                let own = ReadOnlySpan(picked, first, length)

                if isExact then
                    design.Store.Dots(design.Views, own, ReadOnlySpan rows, Span(found, first, length))
                else
                    errors[part] <-
                        design.Store.Estimate(design.Views, own, ReadOnlySpan rows, Span(found, first, length)))

            found.CopyTo destination
            Array.max errors
        elif isExact then
            design.Store.Dots(design.Views, slots, vector, destination)
            0.0
        else
            design.Store.Estimate(design.Views, slots, vector, destination)

    /// destination = Zᵀ·vector, for the columns Z of some slots.
    let dots
        (design: DesignMatrix)
        (slots: ReadOnlySpan<int>)
        (vector: ReadOnlySpan<float>)
        (destination: Span<float>)
        : unit =
        products true design slots vector destination |> ignore

    /// target += Z·coefficients, for the columns Z of some slots.
    let add
        (design: DesignMatrix)
        (slots: ReadOnlySpan<int>)
        (coefficients: ReadOnlySpan<float>)
        (target: Span<float>)
        : unit =
        if partsOf design.Store slots.Length = 1 then
            design.Store.Add(design.Views, slots, coefficients, target)
        else
            let picked, scales, rows = slots.ToArray(), coefficients.ToArray(), target.Length
            let sums = Array.init Parts (fun _ -> Buffers.ArrayPool<float>.Shared.Rent rows)

            Workers.stretches design.Threads Parts picked.Length (fun part first length ->
                let sum = Span(sums[part], 0, rows)
                sum.Clear()

                design.Store.Add(
                    design.Views,
                    ReadOnlySpan(picked, first, length),
                    ReadOnlySpan(scales, first, length),
                    sum
                ))

            for sum in sums do
                Kernels.addScaled 1.0 (ReadOnlySpan sum) 0.0 target
                Buffers.ArrayPool<float>.Shared.Return sum

    /// Z·coefficients, for the columns Z of some slots.
    let product (design: DesignMatrix) (slots: int[]) (coefficients: float[]) : float[] =
        let rows = Array.zeroCreate design.Store.Rows
        add design (ReadOnlySpan slots) (ReadOnlySpan coefficients) (Span rows)
        rows

    /// ZᵀW·rows, for the columns Z of some slots and the row weights W.
    let correlations (design: DesignMatrix) (slots: int[]) (rows: float[]) : float[] =
        let products = Array.zeroCreate slots.Length
        let weighted = Array.zeroCreate rows.Length
        Kernels.addProduct (ReadOnlySpan rows) (ReadOnlySpan design.Weights) (Span weighted)
        dots design (ReadOnlySpan slots) (ReadOnlySpan weighted) (Span products)
        products

    /// The column of one slot.
    let column (design: DesignMatrix) (slot: int) : float[] = product design [| slot |] [| 1.0 |]

    /// The slot of each feature that is penalized, and −1 for kept and constant ones.
    let penalizedSlotsOf (design: DesignMatrix) : int[] =
        let slots = Array.create design.Store.Count -1

        for slot in 0 .. design.PenalizedSlots - 1 do
            slots[design.Views[slot].Column] <- slot

        slots

    /// The design of some slots alone, for their products.
    let restrictedTo (slots: int[]) (design: DesignMatrix) : DesignMatrix =
        { design with
            Scaling =
                { design.Scaling with
                    Views = slots |> Array.map (Array.get design.Views)
                    PenalizedSlots = slots.Length
                    PenaltyFactors = Array.create slots.Length 1.0
                    GroupStarts = None
                }
        }
