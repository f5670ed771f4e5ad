namespace Slope.Core.Solvers

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The solver for any shape, for groups, and for bases too large to factor. On a working set, accelerated steps
/// split and reorder the clusters, and Newton's method settles them. The two get about equal time, so that the
/// solver is never much slower than the better of them. It always descends.
[<Sealed>]
type internal FistaNewton(factor: Cholesky) =
    /// The most steps between two looks at the gap.
    [<Literal>]
    let LongestStretch = 10

    /// The certificate is taken again after this many steps, so that the iteration limit bounds the time.
    [<Literal>]
    let MaxSteps = 100_000

    /// It is also taken after this many steps without a smaller gap, and half as many again as have been taken.
    [<Literal>]
    let MaxIdleSteps = 1000

    /// Until the working set is known to be right, a fall of the gap to this share is enough, unless it took so few
    /// steps that going on costs less than another certificate.
    [<Literal>]
    let FirstFall = 1e-3

    [<Literal>]
    let FewSteps = 20

    /// The columns' means get steps of their own from this many times the curvature of one centred column.
    [<Literal>]
    let Stiffness = 20.0

    let mutable lipschitz = 0.0

    /// The factors that the last descent by Newton's method took, as the next one probably will.
    let mutable factors = 1.0

    /// The directions in which the means make the Hessian stiff, if they do, and one column's curvature without them.
    let stiffPart (hessian: IHessian) (variables: int[]) : float[][] * float =
        let read (image: float[]) : float[] =
            let direction = Array.zeroCreate<float> variables.Length
            hessian.Read(image, ReadOnlySpan variables, Span direction)
            direction

        let directions = Array.map read hessian.MeanImages
        let diagonal = [| 0.0 |]

        if directions.Length > 0 || lipschitz = 0.0 then
            hessian.Column(variables[0], ReadOnlySpan(variables, 0, 1), Span diagonal)

        let centred =
            diagonal[0]
            - (directions |> Array.sumBy (fun direction -> direction[0] * direction[0]))

        let isStiff (direction: float[]) : bool =
            Kernels.dot (ReadOnlySpan direction) (ReadOnlySpan direction) > Stiffness * centred

        if Array.exists isStiff directions then
            directions, max centred (Factoring.Ridge * diagonal[0])
        else
            [||], diagonal[0]

    /// How many steps take as long as one factor for Newton's method at this point, and the merging of a quarter of its clusters.
    let newtonCost (hessian: IHessian) (weights: Weights) (point: float[]) : float =
        let size = Costs.sizeOf (ReadOnlySpan point)

        let newton =
            Costs.factoring hessian size.Clusters size.Nonzero
            + 0.25 * size.Clusters * size.Clusters * size.Clusters

        let step = Costs.step hessian size.Nonzero + Costs.sorting weights * size.Nonzero

        if size.Clusters > Factoring.MaxColumns then
            infinity
        else
            newton / step

    /// Returns its work, counted in steps. It stops early once that is as much as is allowed.
    member _.Improve(task: Subproblem, allowed: float) : float =
        let whole = task.Regularizer
        let units = WorkingSet.units task
        let regularizer = whole.Restrict units
        let hessian = task.Model.Hessian

        let variables = whole.VariablesOf(units, task.Coefficients.Length)

        let ridge = Subproblem.ridgeOf task regularizer variables
        let stiff, diagonal = stiffPart hessian variables

        if lipschitz = 0.0 then
            lipschitz <- max Factoring.LeastRidge diagonal

        let start = variables |> Array.map (Array.get task.Coefficients)

        let slope = variables |> Array.map (Array.get task.Gradient)

        let steps =
            QuadraticSteps(hessian, variables, regularizer, task.Lambda, start, slope, stiff, lipschitz)

        let stretch = min LongestStretch (Costs.stretch hessian whole.Weights)

        let firstGap = Subproblem.gap task regularizer ridge steps.Point steps.Outlook
        let isWhole = units.Length = whole.Units

        let target (taken: int) : float =
            max
                (Subproblem.neededGap task firstGap)
                (if isWhole || taken < FewSteps then
                     0.0
                 else
                     FirstFall * firstGap)

        let mutable taken = 0
        let mutable lastAllowed = MaxIdleSteps
        let mutable bestGap = infinity
        let mutable sinceNewton = 0.0
        let mutable work = 0.0

        let mutable due = factors * newtonCost hessian whole.Weights start

        /// Returns the number of factors that it took.
        let newton () : float =
            if whole.IsGrouped then
                float (GroupNewton.improve factor hessian variables regularizer task.Lambda steps.Gradient steps.Point)
            else
                ClusterNewton.improve factor hessian variables regularizer task.Lambda steps.Gradient steps.Point
                1.0

        while bestGap > target taken && taken < lastAllowed && work + sinceNewton < allowed do
            task.Cancellation.ThrowIfCancellationRequested()

            for _ in 1..stretch do
                steps.Step()

            sinceNewton <- sinceNewton + float stretch

            if sinceNewton >= due then
                due <- factors * newtonCost hessian whole.Weights steps.Point

            if sinceNewton >= due then
                let cost = due / factors
                factors <- newton ()
                steps.Restart()
                due <- factors * cost
                work <- work + sinceNewton + due
                sinceNewton <- 0.0

            let gap = Subproblem.gap task regularizer ridge steps.Point steps.Outlook
            taken <- taken + stretch

            if gap < bestGap then
                bestGap <- gap
                lastAllowed <- min MaxSteps (MaxIdleSteps + taken + taken / 2)

        steps.Finish()
        lipschitz <- steps.Lipschitz
        Array.iter2 (Array.set task.Coefficients) variables steps.Point
        work + sinceNewton
