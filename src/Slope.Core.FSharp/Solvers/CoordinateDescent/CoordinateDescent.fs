/// The solver for two levels on large problems: cyclic coordinate descent on a working set (Friedman, Hastie and
/// Tibshirani, 2010), with Anderson acceleration. It needs no factor, and reads each column once in a sweep. It works
/// in low precision, and each call starts from an exact gradient, as in iterative refinement.
module internal Slope.Core.Solvers.CoordinateDescent

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Zero and shared variables seldom move, and ever less often. So they are priced again only after this many more sweeps,
/// and one more for each three so far.
[<Literal>]
let private SweepsUnpriced = 3

/// Rounding builds up in the image of the move, so a call ends after about this many sweeps.
[<Literal>]
let private MaxSweeps = 100

/// In one call, the gap of a likelihood cannot be trusted to fall below this share of its start, because of the error of
/// the quadratic model.
[<Literal>]
let private ModelError = 3e-3

/// From this many stored values on, the end of a column's loop is a small part of its time.
[<Literal>]
let private LongColumn = 64

/// A random order within each class. Neighbouring columns are often correlated, and visiting them in a row would slow
/// the descent. Keeping together each class, and within it the columns of one length, lets the processor predict the loops'
/// branches.
[<MethodImpl(Lanes.Hot)>]
let private visitingOrder (h: float) (values: float[]) (lengths: int[]) : int[] =
    let shuffled = Array.init values.Length id
    (SeededRandom.stream 0 0).Shuffle shuffled
    let groups = Array.zeroCreate<int> values.Length
    let starts = Array.zeroCreate<int>(4 * LongColumn + 1)

    for index in shuffled do
        let size = abs values[index]

        groups[index] <-
            (if size = 0.0 then 0 else 2 + compare size h) * LongColumn
            + min lengths[index] (LongColumn - 1)

        starts[groups[index] + 1] <- starts[groups[index] + 1] + 1

    for group in 1 .. starts.Length - 1 do
        starts[group] <- starts[group] + starts[group - 1]

    let order = Array.zeroCreate<int> values.Length

    for index in shuffled do
        order[starts[groups[index]]] <- index
        starts[groups[index]] <- starts[groups[index]] + 1

    order

/// The gap at which a call ends. If another call will be needed anyway, it stops well before the limit of its
/// precision. The gap is estimated from gradients that were read at different times, so the target halves with each
/// call that failed.
let private targetOf (task: Subproblem) (model: SinglePrecisionModel) (firstGap: float) : float =
    let needed =
        Subproblem.neededGap task firstGap * 0.5 ** float (max 0 (task.Iteration - 1))

    let leastShare =
        if task.IsQuadratic then
            0.5 * model.Precision
        else
            ModelError

    if needed >= leastShare * firstGap then
        needed
    else
        3.0 * ModelError * firstGap

/// The factor by which one more sweep should lower the gap, from the progress of the last two. The gap falls as the
/// square root of the progress, and the factor is doubled to be safe.
let private fall (earlier: float) (later: float) : float =
    Double.MinNumber(1.0, 2.0 * sqrt (later / earlier))

/// Sweeps until `gapNow` is at the target, or the products with columns reach what is allowed.
let private descend
    (task: Subproblem)
    (model: SinglePrecisionModel)
    (updates: CoordinateUpdates)
    (firstGap: float)
    (gapNow: unit -> float)
    (allowed: float)
    : unit =
    let point = updates.Point
    let target = targetOf task model firstGap
    let anderson = Anderson(point.Length, model.Image.Rows.Length)
    let before, proposal = Array.copy point, Array.copy point
    let move = SinglePrecisionImage model.Image.Rows.Length

    let sweep () : float =
        point.CopyTo(before, 0)
        let progress = updates.Sweep()
        updates.MoveShared()
        progress

    let accelerate () : unit =
        anderson.Record(before, point, model.Image)

        if anderson.Extrapolate(proposal, move) then
            updates.AcceptIfLower(proposal, move)

    let mutable sweeps = 0
    let mutable gap = infinity
    let mutable last = nan

    while gap > target && sweeps < MaxSweeps && float updates.Products < allowed do
        task.Cancellation.ThrowIfCancellationRequested()
        updates.Price()
        let progress = sweep ()
        let estimated = gapNow ()
        // The gradients of that estimate are one sweep old.
        let mutable rate = fall last progress
        gap <- estimated * rate
        last <- progress
        sweeps <- sweeps + 1

        if gap > target then
            accelerate ()
            let nextPricing = sweeps + SweepsUnpriced + sweeps / 3

            // Sweeps go on without pricing until the next one is likely to reach the target.
            while sweeps < nextPricing
                  && estimated * sqrt (last / progress) * rate * rate > target do
                let next = sweep ()
                rate <- fall last next
                last <- next
                accelerate ()
                sweeps <- sweeps + 1

    anderson.Release()

/// Lowers the subproblem, whose Hessian has these row weights. Returns the work in products with a column, or None if
/// low precision cannot hold the columns.
let improve
    (shape: TwoLevels)
    (design: DesignMatrix)
    (copies: int[])
    (weights: float[])
    (task: Subproblem)
    (allowed: float)
    : float option =
    let variables, part =
        Subproblem.restrict (WorkingSet.forCoordinateDescent shape task) task

    let regularizer, ridge = part.Regularizer, part.Ridge
    let values, gradient = part.Coefficients, part.Gradient
    let merged = MergedCopies(copies, regularizer.NonNegative, variables)
    let means = merged.Average values

    let magnitudeOf (point: float[]) : float =
        if shape.Low < shape.High then
            Selection.largestMagnitudeAt shape.Top (ReadOnlySpan(point, 0, regularizer.Penalized))
        else
            0.0

    let h = magnitudeOf values

    let lengths =
        merged.Firsts
        |> Array.map (fun first -> design.Store.StoredIn design.Views[variables[first]].Column)

    let order = visitingOrder h means lengths
    let firsts = Array.map (Array.get merged.Firsts) order
    let counts = Array.map (Array.get merged.Counts) order

    let viewOf (first: int) (count: float) : View =
        let view = design.Views[variables[first]]
        { view with Scale = count * view.Scale }

    let model =
        SinglePrecisionModel(
            design.Store,
            Array.map2 viewOf firsts counts,
            weights,
            Array.map2 (fun first count -> count * gradient[first]) firsts counts,
            sqrt task.Objective,
            design.Threads
        )

    let updates =
        CoordinateUpdates(
            model,
            Weights.scale task.Lambda shape,
            regularizer.NonNegative,
            Array.map2 (fun first count -> if first < regularizer.Penalized then count else 0.0) firsts counts,
            Array.map2 (fun first count -> if first < ridge.Length then count * ridge[first] else 0.0) firsts counts,
            Array.map (Array.get means) order,
            h
        )

    let slopes = Array.zeroCreate<float> order.Length

    let gapNow () : float =
        for place in 0 .. order.Length - 1 do
            means[order[place]] <- updates.Point[place]
            slopes[order[place]] <- updates.LastGradients[place] / counts[place]

        merged.Spread(means, values)
        merged.Spread(slopes, gradient)
        Subproblem.gap part values gradient

    if model.IsAccurate then
        let firstGap = gapNow ()

        if part.Guess.Length > 0 then
            let guess = merged.Average part.Guess
            updates.AcceptIfLower(Array.map (Array.get guess) order, magnitudeOf part.Guess)

        descend task model updates firstGap gapNow allowed

    if model.IsAccurate && Array.forall Double.IsFinite updates.Point then
        order |> Array.iteri (fun place index -> means[index] <- updates.Point[place])

        // A ridge makes equal shares the only solution.
        if ridge.Length > 0 then
            merged.Spread(means, values)
        else
            merged.Concentrate(means, Array.last updates.Point, values)

        Array.iter2 (Array.set task.Coefficients) variables values
        Some(float (updates.Products + order.Length))
    else
        None
