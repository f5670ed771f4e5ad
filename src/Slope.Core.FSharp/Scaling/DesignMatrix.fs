namespace Slope.Core.Scaling

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs

/// The columns that a fit uses, centred and scaled on its own rows, with no copy of the matrix. Their *slots* put
/// the penalized ones first, group by group, then the kept ones, then any column of ones.
[<NoComparison; NoEquality>]
type internal DesignMatrix =
    {
        Store: IColumns
        /// The row weights, scaled to add up to 1.
        Weights: float[]
        Views: View[]
        /// Whether the views are centred, as they are with an intercept.
        IsCentred: bool
        /// The mean of each column of the matrix.
        Means: float[]
        PenalizedSlots: int
        /// Each penalized slot's variable over its standardized coefficient: its factor, times √size in a group.
        Stretches: float[]
        /// The first slot of each group, and then PenalizedSlots.
        GroupStarts: int[] option
        /// The threads that one large product may use. They change no result.
        Threads: int
    }

module internal DesignMatrix =
    /// A column that varies by less than this share of its mean differs only by rounding.
    [<Literal>]
    let private Rounding = 1e-15

    /// Squares of deviations outside this range may have overflowed or lost their digits.
    [<Literal>]
    let private SafeVariance = 1e280

    /// A product of fewer multiply-adds ends before other threads could start. A larger one is cut into a fixed number
    /// of parts, so that its sums do not depend on the threads.
    [<Literal>]
    let private LeastSharedWork = 1e6

    [<Literal>]
    let private Parts = 8

    let private partsOf (store: IColumns) (columns: int) : int =
        if
            float columns * store.Cost
            >= max LeastSharedWork (16.0 * float Parts * float store.Rows)
        then
            Parts
        else
            1

    /// The mean, and the variance with divisor n. Starting from a value of the column makes both exact when it is constant.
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
    let private spread (store: IColumns) (weights: float[]) (used: int[]) (column: int) : struct (float * float) =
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
    let spreadOf (weights: float[]) (values: float[]) : struct (float * float) =
        spread (DenseColumns(values.Length, [| values |], [| 0 |])) weights (Data.usedRows weights) 0

    /// Columns in the order of their groups, and where each group starts.
    let private arrange (labels: int[]) (columns: int[]) : int[] * int[] =
        let groups =
            columns |> Array.groupBy (fun column -> labels[column]) |> Array.map snd

        Array.concat groups, Array.scan (fun start (group: int[]) -> start + group.Length) 0 groups

    /// Constant columns get no slot, unless there is no intercept for them to repeat and no need to scale them.
    let createOn (threads: int) (settings: FitSettings) (withOnes: bool) (data: Data) : DesignMatrix =
        let store = Data.filled data
        let given = Data.weightsOf data
        let total = Array.sum given
        let weights = given |> Array.map (fun weight -> weight / total)
        let used = Data.usedRows weights
        let means = Array.zeroCreate<float> store.Count
        let scales = Array.zeroCreate<float> store.Count
        let isKept = Array.zeroCreate<bool> store.Count
        settings.Keep |> List.iter (fun column -> isKept[column] <- true)

        let describe (column: int) : unit =
            let struct (mean, deviation) = spread store weights used column
            means[column] <- mean

            scales[column] <-
                if deviation > 0.0 then
                    (if settings.Standardize then 1.0 / deviation else 1.0)
                elif
                    mean <> 0.0
                    && not settings.Intercept
                    && (isKept[column] || not settings.Standardize)
                then
                    1.0
                else
                    0.0

        Workers.stretches threads (partsOf store store.Count) store.Count (fun _ first length ->
            for column in first .. first + length - 1 do
                describe column)

        let kept, ungrouped =
            Array.init store.Count id
            |> Array.filter (fun column -> scales[column] > 0.0)
            |> Array.partition (fun column -> isKept[column])

        let grouped = settings.Groups |> Option.map (fun labels -> arrange labels ungrouped)
        let penalized = grouped |> Option.map fst |> Option.defaultValue ungrouped

        // The solver's variable takes in the factor and √size, so that the penalty needs no weights of its own.
        let stretches =
            match data.Factors with
            | Some factors -> Array.map (Array.get factors) penalized
            | None -> Array.create penalized.Length 1.0

        for _, starts in Option.toList grouped do
            for start, finish in Array.pairwise starts do
                for slot in start .. finish - 1 do
                    stretches[slot] <- stretches[slot] * sqrt (float (finish - start))

        for slot in 0 .. penalized.Length - 1 do
            scales[penalized[slot]] <- scales[penalized[slot]] / stretches[slot]

        let view (column: int) : View =
            if column = store.Count then
                {
                    Column = column
                    Centre = -1.0
                    Scale = 1.0
                }
            else
                {
                    Column = column
                    Centre = (if settings.Intercept then means[column] else 0.0)
                    Scale = scales[column]
                }

        {
            Store = store
            Weights = weights
            Views =
                Array.concat [ penalized; kept; (if withOnes then [| store.Count |] else [||]) ]
                |> Array.map view
            IsCentred = settings.Intercept
            Means = means
            PenalizedSlots = penalized.Length
            Stretches = stretches
            GroupStarts = Option.map snd grouped
            Threads = threads
        }

    /// The columns themselves, whatever their penalty factors.
    let create (settings: FitSettings) (withOnes: bool) (data: Data) : DesignMatrix =
        createOn 1 settings withOnes { data with Factors = None }

    /// destination = Zᵀ·vector, for the columns Z of some slots.
    let dots
        (design: DesignMatrix)
        (slots: ReadOnlySpan<int>)
        (vector: ReadOnlySpan<float>)
        (destination: Span<float>)
        : unit =
        if design.Threads = 1 || partsOf design.Store slots.Length = 1 then
            design.Store.Dots(design.Views, slots, vector, destination)
        else
            let picked, rows, found =
                slots.ToArray(), vector.ToArray(), Array.zeroCreate<float> slots.Length

            Workers.stretches design.Threads (Parts * design.Threads) picked.Length (fun _ first length ->
                design.Store.Dots(
                    design.Views,
                    ReadOnlySpan(picked, first, length),
                    ReadOnlySpan rows,
                    Span(found, first, length)
                ))

            found.CopyTo destination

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
    let image (design: DesignMatrix) (slots: int[]) (coefficients: float[]) : float[] =
        let rows = Array.zeroCreate design.Store.Rows
        add design (ReadOnlySpan slots) (ReadOnlySpan coefficients) (Span rows)
        rows

    /// Zᵀ·rows/n.
    let correlations (design: DesignMatrix) (slots: int[]) (rows: float[]) : float[] =
        let products = Array.zeroCreate slots.Length
        let weighted = Array.zeroCreate rows.Length
        Kernels.addProduct (ReadOnlySpan rows) (ReadOnlySpan design.Weights) (Span weighted)
        dots design (ReadOnlySpan slots) (ReadOnlySpan weighted) (Span products)
        products

    /// The column of one slot.
    let column (design: DesignMatrix) (slot: int) : float[] = image design [| slot |] [| 1.0 |]

    /// The design of some slots alone, for their products.
    let only (slots: int[]) (design: DesignMatrix) : DesignMatrix =
        { design with
            Views = slots |> Array.map (Array.get design.Views)
            PenalizedSlots = slots.Length
            Stretches = Array.create slots.Length 1.0
            GroupStarts = None
        }
