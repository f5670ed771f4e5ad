namespace Slope.Core

open System

/// The solver for any shape, for groups, and for bases too large to factor. On a working set, accelerated steps
/// split and reorder the clusters, and Newton's method settles them. The two get about equal time, so that the
/// solver is never much slower than the better of them. It always descends.
[<Sealed>]
type internal Hybrid(factor: Cholesky) =
    /// Steps between two looks at the gap.
    [<Literal>]
    let Stretch = 5

    /// The certificate is taken again after this many stretches, or after some without a smaller gap.
    [<Literal>]
    let MaxStretches = 20_000

    [<Literal>]
    let Patience = 200

    [<Literal>]
    let MaxClusters = 2500

    /// The working set's gap is brought to this share of the tolerance.
    [<Literal>]
    let GapShare = 0.5

    /// Until the working set is known to be right, a fall of the gap to this share is enough.
    [<Literal>]
    let FirstFall = 1e-3

    let mutable lipschitz = 0.0

    /// The nonzero units, and the zero ones with the largest gradients.
    let workingUnits (task: Subproblem) : int[] =
        let sizes = task.Regularizer.Sizes task.Coefficients
        let margins = task.Regularizer.Sizes(task.Gradient).ToArray()
        let mutable nonzero = 0

        for i in 0 .. margins.Length - 1 do
            margins[i] <- if sizes[i] <> 0.0 then -infinity else -abs margins[i]

            if sizes[i] <> 0.0 then
                nonzero <- nonzero + 1

        let added = int64 (32 + nonzero / 3) <<< min 20 task.Effort
        WorkingSet.nearest (int (min (int64 margins.Length) (int64 nonzero + added))) -infinity (ReadOnlySpan margins)

    /// The duality gap for least squares, and a guide to it for other losses. Settling the free variables will move
    /// the others' gradients by about as much as their own are off, so that counts too.
    let gapOf (task: Subproblem) (regularizer: Regularizer) (steps: Accelerated) : float =
        let shrink = task.Strength / regularizer.Dual(task.Strength, steps.Gradient)

        let aligned =
            Kernels.dot (ReadOnlySpan(steps.Point, 0, regularizer.Penalized)) (ReadOnlySpan steps.Gradient)

        let penalty = regularizer.Value steps.Point

        let offBalance =
            Kernels.largestMagnitude (ReadOnlySpan(steps.Gradient).Slice regularizer.Penalized)

        let unsettled = offBalance * penalty / Weights.at regularizer.Weights 0

        task.Strength * penalty - shrink * aligned
        + (1.0 - shrink) * (1.0 - shrink) * task.Loss
        + unsettled

    /// How many steps take as long as one Newton descent from this point, in which a quarter of the clusters merge.
    let newtonCost (curvature: ICurvature) (weights: Weights) (point: float[]) : float =
        let size = Costs.sizeOf (ReadOnlySpan point)

        let newton =
            Costs.factoring curvature size.Clusters size.Nonzero
            + 0.25 * size.Clusters * size.Clusters * size.Clusters

        let step =
            Costs.step curvature size.Nonzero
            + (if weights.IsTwo then 0.0 else Costs.Sorting * size.Nonzero)

        if size.Clusters > MaxClusters then
            infinity
        else
            newton / step

    /// Returns its work, counted in steps.
    member _.Improve(task: Subproblem) : float =
        let whole = task.Regularizer
        let units = workingUnits task
        let regularizer = whole.Restrict units
        let curvature = task.Model.Curvature

        let variables =
            [|
                for index in units do
                    yield! seq { whole.Start index .. whole.Start(index + 1) - 1 }
                yield! seq { whole.Penalized .. task.Coefficients.Length - 1 }
            |]

        if lipschitz = 0.0 then
            let diagonal = [| 0.0 |]
            curvature.Column(variables[0], ReadOnlySpan(variables, 0, 1), Span diagonal)
            lipschitz <- max Factoring.LeastRidge diagonal[0]

        let start = variables |> Array.map (Array.get task.Coefficients)

        let steps =
            Accelerated(task.Model, variables, regularizer, task.Strength, start, lipschitz)

        let firstGap = gapOf task regularizer steps
        let isWhole = units.Length = whole.Units

        let target =
            max
                (min (GapShare * task.Tolerance * task.Objective) (0.1 * firstGap))
                (if isWhole then 0.0 else FirstFall * firstGap)

        let mutable stretches = 0
        let mutable lastAllowed = Patience
        let mutable bestGap = infinity
        let mutable sinceNewton = 0.0
        let mutable work = 0.0

        let mutable due =
            if whole.IsGrouped then
                infinity
            else
                newtonCost curvature whole.Weights start

        while bestGap > target && stretches < lastAllowed do
            task.Cancellation.ThrowIfCancellationRequested()

            for _ in 1..Stretch do
                steps.Step()

            sinceNewton <- sinceNewton + float Stretch

            if sinceNewton >= due then
                due <- newtonCost curvature whole.Weights steps.Point

            if sinceNewton >= due then
                ClusterNewton.improve factor curvature variables regularizer task.Strength steps.Gradient steps.Point
                steps.Restart()
                work <- work + sinceNewton + due
                sinceNewton <- 0.0

            let gap = gapOf task regularizer steps
            stretches <- stretches + 1

            if gap < bestGap then
                bestGap <- gap
                lastAllowed <- min MaxStretches (Patience + stretches + stretches / 2)

        lipschitz <- steps.Lipschitz
        Array.iter2 (Array.set task.Coefficients) variables steps.Point
        work + sinceNewton
