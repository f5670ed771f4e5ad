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

/// Zero and shared variables seldom move, so they are visited in only one of this many sweeps.
[<Literal>]
let private FullSweepPeriod = 6

/// Rounding builds up in the image of the move, so a call ends after about this many sweeps.
[<Literal>]
let private MaxSweeps = 250

/// In one call, the gap cannot be trusted to fall below this share of its start, because of low precision or, for a
/// likelihood, the error of the quadratic model.
[<Literal>]
let private LeastGapShare = 3e-3

/// A random order within each class. Neighbouring columns are often correlated, and visiting them in a row would slow
/// the descent; keeping a class together lets the processor predict the loops' branches.
[<MethodImpl(Lanes.Hot)>]
let private visitingOrder (h: float) (values: float[]) : int[] =
    let shuffled = Array.init values.Length id
    (SeededRandom.stream 0 0).Shuffle shuffled
    let classes = Array.init 4 (fun _ -> ResizeArray<int>())

    for index in shuffled do
        let size = abs values[index]
        classes[(if size = 0.0 then 0 else 2 + compare size h)].Add index

    classes |> Array.collect _.ToArray()

/// The gap at which a call ends. If another call will be needed anyway, it stops well before the limit of its
/// precision. The gap is estimated from gradients that were read at different times, so the target halves with each
/// call that failed.
let private targetOf (task: Subproblem) (firstGap: float) : float =
    let needed =
        Subproblem.neededGap task firstGap * 0.5 ** float (max 0 (task.Iteration - 1))

    if needed >= LeastGapShare * firstGap then
        needed
    else
        3.0 * LeastGapShare * firstGap

/// Sweeps until `gapNow` is at the target, or the products with columns reach what is allowed.
let private descend
    (task: Subproblem)
    (model: SinglePrecisionModel)
    (updates: CoordinateUpdates)
    (gapNow: unit -> float)
    (allowed: float)
    : unit =
    let point = updates.Point
    let target = targetOf task (gapNow ())
    let anderson = Anderson(point.Length, model.Image.Rows.Length)
    let before, proposal = Array.copy point, Array.copy point
    let move = SinglePrecisionImage model.Image.Rows.Length

    let sweep (all: bool) : float =
        point.CopyTo(before, 0)
        let progress = updates.Sweep all
        updates.MoveShared()
        progress

    let accelerate () : unit =
        anderson.Record(before, point, model.Image)

        if anderson.Extrapolate(proposal, move) then
            updates.AcceptIfLower(proposal, move)

    let mutable sweeps = 0
    let mutable gap = infinity

    while gap > target && sweeps < MaxSweeps && float updates.Products < allowed do
        task.Cancellation.ThrowIfCancellationRequested()
        let progress = sweep true
        gap <- gapNow ()
        sweeps <- sweeps + 1

        if gap > target then
            accelerate ()
            // The gap falls as the square root of a sweep's progress, which tells when the partial sweeps may stop.
            let enough = progress * (target / gap) ** 2.0
            let nextFull = sweeps + FullSweepPeriod - 1

            while sweeps < nextFull && sweep false > enough do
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

    let h =
        if shape.Low < shape.High then
            Selection.largestMagnitudeAt shape.Top (ReadOnlySpan(values, 0, regularizer.Penalized))
        else
            0.0

    let order = visitingOrder h means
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
            sqrt task.Objective
        )

    let updates =
        CoordinateUpdates(
            model,
            Weights.scale task.Lambda shape,
            regularizer.NonNegative,
            Array.map2 (fun first count -> if first < regularizer.Penalized then count else 0.0) firsts counts,
            Array.map2 (fun first count -> if first < ridge.Length then count * ridge[first] else 0.0) firsts counts,
            Array.append (Array.map (Array.get means) order) [| h |]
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
        descend task model updates gapNow allowed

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
