namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties

/// The updates of `CoordinateUpdates`, for a penalty on the length of each feature's coefficients over several responses.
/// At a fixed h, a feature's update keeps the direction of its gradient step, and shrinks the length by the limiting
/// scalar function. One more update changes h together with the lengths that equal it.
///
/// `start` and `gradient` have the coefficients and the exact negative gradient at the start, laid out as an image is.
/// `copies` is 1 for a penalized feature, and 0 for a free one.
[<Sealed>]
type internal BlockUpdates
    (gram: CachedGram, outputs: int, levels: TwoLevels, copies: float[], start: float[], gradient: float[]) =
    let count, stride = gram.Count, gram.Stride
    let levelGap = levels.High - levels.Low
    let point = Array.copy start
    let change = SinglePrecisionImage start.Length
    let image, merged = change.Rows, Singles.Create(start.Length, false)
    let steps = Array.init count (fun place -> 1.0 / gram.Diagonal place)

    /// Each feature's length, and then h.
    let lengths = Array.zeroCreate<float>(count + 1)
    let sizes, block = Array.zeroCreate<float> count, Array.zeroCreate<float> outputs
    let shared, directions = ResizeArray<int>(), ResizeArray<float>()

    /// Writes a feature's negative gradient into `block`.
    let read (place: int) : unit =
        gram.Read(place, image, block)

        for output in 0 .. outputs - 1 do
            block[output] <- gradient[output * stride + place] - block[output]

    /// The lengths of the penalized features' entries in some vector, and 0 for the free ones.
    [<MethodImpl(Lanes.Hot)>]
    let sizesOf (values: float[]) : ReadOnlySpan<float> =
        Array.Clear sizes

        for first in 0..stride .. values.Length - 1 do
            Kernels.addProduct (ReadOnlySpan(values, first, count)) (ReadOnlySpan(values, first, count)) (Span sizes)

        for place in 0 .. count - 1 do
            sizes[place] <- copies[place] * sqrt sizes[place]

        ReadOnlySpan sizes

    /// The negative gradient, as of the last `Objective`.
    let current, zeros = Array.copy gradient, Array.zeroCreate<float> gradient.Length

    let tightest (values: ReadOnlySpan<float>) : float =
        if levelGap > 0.0 then
            Selection.largestMagnitudeAt levels.Top values
        else
            0.0

    /// Lists the features that move with h, and their unit directions. While h = 0, those are the zeros with ‖g‖ > λ₂.
    /// Returns the negative slope of the loss along them.
    [<MethodImpl(Lanes.Hot)>]
    let listShared (h: float) : float =
        let mutable slope = 0.0
        shared.Clear()
        directions.Clear()

        for place in 0 .. count - 1 do
            if lengths[place] = h && copies[place] > 0.0 then
                read place
                let size = if h > 0.0 then h else Vectors.norm block

                if h > 0.0 || size > levels.Low then
                    shared.Add place

                    for output in 0 .. outputs - 1 do
                        let direction =
                            (if h > 0.0 then
                                 point[output * stride + place]
                             else
                                 block[output])
                            / size

                        directions.Add direction
                        slope <- slope + direction * block[output]

        slope

    member _.Point: float[] = point
    member _.Image: SinglePrecisionImage = change

    /// To be called when the point and its image have been set from outside.
    member _.Reset() : unit =
        lengths[count] <- tightest (sizesOf point)

    /// Minimizes over each of some features in turn.
    [<MethodImpl(Lanes.Hot)>]
    member _.Sweep(order: int[]) : unit =
        let h = lengths[count]

        for place in order do
            read place
            let step = steps[place]
            let mutable squares = 0.0

            for output in 0 .. outputs - 1 do
                let target = point[output * stride + place] + step * block[output]
                block[output] <- target
                squares <- squares + target * target

            let size, threshold = sqrt squares, step * copies[place]

            let shrunk =
                Double.MaxNative(size - threshold * levels.High, Double.MinNative(size - threshold * levels.Low, h))

            let factor = if shrunk > 0.0 then shrunk / size else 0.0
            let mutable moves = false
            lengths[place] <- Double.MaxNative(shrunk, 0.0)

            for output in 0 .. outputs - 1 do
                let cell, next = output * stride + place, factor * block[output]
                block[output] <- next - point[cell]
                moves <- moves || next <> point[cell]
                point[cell] <- next

            if moves then
                gram.Add(place, block, image)

        gram.Flush image

    /// Minimizes over h, which carries the features of that length along.
    [<MethodImpl(Lanes.Hot)>]
    member _.MoveShared() : unit =
        if levelGap > 0.0 then
            let h = lengths[count]

            let mutable slope =
                listShared h - float shared.Count * levels.Low - float levels.Top * levelGap

            for place in 0 .. count - 1 do
                slope <- slope + (if lengths[place] > h then copies[place] * levelGap else 0.0)

            let mutable curvature = 0.0

            if h > 0.0 || slope > 0.0 then
                merged.Span.Clear()

                for index in 0 .. shared.Count - 1 do
                    directions.CopyTo(index * outputs, block, 0, outputs)
                    gram.Add(shared[index], block, merged)

                gram.Flush merged

                for cell in 0 .. directions.Count - 1 do
                    curvature <-
                        curvature
                        + directions[cell]
                          * float merged.Span[cell % outputs * stride + shared[cell / outputs]]

            if curvature > 0.0 then
                let struct (next, _) = SharedStep.search levelGap copies lengths slope curvature
                SingleKernels.addScaled (float32 (next - h)) merged image
                lengths[count] <- next

                for cell in 0 .. directions.Count - 1 do
                    point[cell % outputs * stride + shared[cell / outputs]] <- next * directions[cell]
            else
                lengths[count] <- tightest (sizesOf point)

    /// The objective less the loss at the start.
    [<MethodImpl(Lanes.Hot)>]
    member _.Objective() : float =
        SingleKernels.subtract gradient image current

        let lossChange =
            -0.5 * (Kernels.dotDifferences point start gradient current)
            - Kernels.dotDifferences point start current zeros

        lossChange + TwoLevelNorm.norm levels (sizesOf point)

    /// The duality gap on these features at the last `Objective`, for a loss of this size.
    member _.Gap(loss: float) : float =
        let shrink = 1.0 / TwoLevelNorm.dualNorm levels 1.0 (sizesOf current)

        abs (TwoLevelNorm.norm levels (sizesOf point) - shrink * Vectors.dot point current)
        + (1.0 - shrink) * (1.0 - shrink) * loss
