namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Problems

/// The solver for two levels on several responses: block coordinate descent on a cached Gram matrix, with Anderson
/// acceleration. It works in single precision, on the change from an exact gradient.
[<Sealed>]
type internal BlockDescent(features: int, outputs: int) =
    /// Rounding builds up in the image, so a call ends after this many sweeps, or when its gap has fallen to this share.
    [<Literal>]
    let MaxSweeps = 2000

    [<Literal>]
    let LeastGapShare = 1e-5

    /// The path bends at each change of class, so it is extrapolated by less than this many times its last step.
    [<Literal>]
    let MaxReach = 3.0

    /// A zero whose expected gradient is within this share of λ₂ is likely to enter.
    [<Literal>]
    let Margin = 0.02

    /// The gap costs a fair part of a sweep, so it is not computed after each.
    [<Literal>]
    let SweepsPerGap = 2

    /// An extrapolation may raise the objective by this share of the gap sought, which is rounding.
    [<Literal>]
    let RoundingShare = 1e-3

    let mutable cache: CachedGram option = None

    /// The solution at the λ before the last, with its negative gradient.
    let earlier, earlierGradient =
        Array.zeroCreate<float>(features * outputs), Array.zeroCreate<float>(features * outputs)

    let mutable earlierLambda = nan

    /// How far to extrapolate the last step of the path. The gradient is linear in the coefficients, so it follows.
    let reachOf (task: Subproblem) : float =
        let reach = (task.Lambda - task.LastLambda) / (task.LastLambda - earlierLambda)

        if task.Iteration = 0 && reach > 0.0 && reach < MaxReach then
            reach
        else
            0.0

    /// The features that are free or nonzero, and the zeros with the largest expected gradients near λ₂ or beyond.
    [<MethodImpl(Lanes.Hot)>]
    let workingSet (levels: TwoLevels) (task: Subproblem) (reach: float) : int[] =
        let margins = Array.create features infinity
        let mutable nonzeros = 0

        for slot in 0 .. features - 1 do
            let mutable squares = 0.0
            let mutable isNeeded = slot >= task.Regularizer.Units

            for variable in slot * outputs .. (slot + 1) * outputs - 1 do
                let expected =
                    task.Gradient[variable]
                    + reach * (task.Gradient[variable] - earlierGradient[variable])

                squares <- squares + expected * expected
                isNeeded <- isNeeded || task.Coefficients[variable] <> 0.0

            nonzeros <- nonzeros + (if isNeeded then 1 else 0)

            if isNeeded || sqrt squares > (1.0 - Margin) * levels.Low then
                margins[slot] <- if isNeeded then -infinity else -squares

        // The room for new features doubles each time that the same λ comes back unsolved.
        let room = int64 (32 + nonzeros / 4) <<< min 30 task.Iteration
        WorkingSet.nearest (int (min (int64 features) (int64 nonzeros + room))) Double.MinValue (ReadOnlySpan margins)

    let descend (task: Subproblem) (updates: BlockUpdates) (order: int[]) (target: float) : unit =
        let point, image = updates.Point, updates.Image
        let anderson = Anderson(point.Length, point.Length)
        let move = SinglePrecisionImage point.Length

        let before, best, bestImage =
            Array.copy point, Array.copy point, Singles.Create(point.Length, false)

        let mutable least = infinity
        let mutable sweeps = 0
        let mutable isExtrapolated = false
        let mutable gap = infinity

        while gap > target && sweeps < MaxSweeps do
            task.Cancellation.ThrowIfCancellationRequested()
            point.CopyTo(before, 0)
            updates.Sweep order
            updates.MoveShared()
            sweeps <- sweeps + 1
            let objective = updates.Objective()

            if isExtrapolated && not (objective <= least + RoundingShare * target) then
                best.CopyTo(point, 0)
                bestImage.Span.CopyTo image.Rows.Span
                updates.Reset()
                anderson.Restart()
                isExtrapolated <- false
            else
                least <- objective

                gap <-
                    if sweeps % SweepsPerGap = 0 then
                        updates.Gap task.Loss
                    else
                        gap

                if gap > target && sweeps < MaxSweeps then
                    point.CopyTo(best, 0)
                    image.Rows.Span.CopyTo bestImage.Span
                    anderson.Record(before, point, image)
                    isExtrapolated <- anderson.Extrapolate(point, move)

                    if isExtrapolated then
                        image.Add(1.0, move)
                        updates.Reset()

        anderson.Release()

    member _.Release() : unit = cache <- None

    /// Lowers the subproblem. Returns false, and does nothing, if the Gram matrix would be too large.
    member _.Improve(shape: TwoLevels, task: Subproblem) : bool =
        let gram =
            match cache with
            | Some cached when obj.ReferenceEquals(cached.Hessian, task.Model.Hessian) -> cached
            | _ -> CachedGram(task.Model.Hessian, features, outputs)

        let levels, reach = Weights.scale task.Lambda shape, reachOf task
        let wanted = workingSet levels task reach
        let fits = float wanted.Length <= Factoring.MaxColumns
        cache <- Some gram

        if fits && wanted.Length > 0 then
            let stale =
                Array.init gram.Count gram.Slot
                |> Array.filter (fun slot -> Array.BinarySearch(wanted, slot) < 0)

            // A feature that has left may come back, so the cache is cleared only when many have.
            if task.Iteration = 0 && stale.Length > wanted.Length / 8 then
                Array.iter gram.Remove stale

            gram.Append(wanted |> Array.filter (gram.Has >> not))
            let slots, stride = Array.init gram.Count gram.Slot, gram.Stride

            let gather (values: float[]) : float[] =
                let gathered = Array.zeroCreate (stride * outputs)

                for place in 0 .. slots.Length - 1 do
                    for output in 0 .. outputs - 1 do
                        gathered[output * stride + place] <- values[slots[place] * outputs + output]

                gathered

            let start, gradient = gather task.Coefficients, gather task.Gradient

            let copies =
                slots
                |> Array.map (fun slot -> if slot < task.Regularizer.Units then 1.0 else 0.0)

            let updates = BlockUpdates(gram, outputs, levels, copies, start, gradient)
            let firstGap = updates.Gap task.Loss

            if reach > 0.0 then
                let last = gather earlierGradient
                Kernels.addDifference start reach start (gather earlier) updates.Point

                for cell in 0 .. last.Length - 1 do
                    updates.Image.Rows.Span[cell] <- float32 (reach * (last[cell] - gradient[cell]))

            if task.Iteration = 0 then
                task.Coefficients.CopyTo(earlier, 0)
                task.Gradient.CopyTo(earlierGradient, 0)
                earlierLambda <- task.LastLambda

            updates.Reset()

            let order =
                Array.init slots.Length id |> Array.randomShuffleWith (SeededRandom.stream 0 0)

            descend task updates order (max (LeastGapShare * firstGap) (Subproblem.neededGap task firstGap))

            for place in 0 .. slots.Length - 1 do
                for output in 0 .. outputs - 1 do
                    task.Coefficients[slots[place] * outputs + output] <- updates.Point[output * stride + place]

        fits
