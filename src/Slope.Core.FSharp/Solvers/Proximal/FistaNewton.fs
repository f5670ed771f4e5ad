namespace Slope.Core.Solvers

open System
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The solver for any shape, for groups, and for bases too large to factor. On a working set, FISTA splits and reorders
/// the clusters of equal magnitude, and Newton's method finds their values. The two get about equal work, so the solver
/// is never much slower than the better of them.
[<Sealed>]
type internal FistaNewton(factor: Cholesky) =
    /// The most steps between two estimates of the gap.
    [<Literal>]
    let MaxStepsPerCheck = 10

    /// The certificate is taken again after this many steps, so that the iteration limit bounds the time.
    [<Literal>]
    let MaxSteps = 100_000

    /// It is also taken if the gap has not fallen for this many steps plus half of those before.
    [<Literal>]
    let MaxIdleSteps = 1000

    /// The working set or the quadratic model may still change, so a fall of the gap to this share is enough.
    [<Literal>]
    let FirstFall = 1e-3

    /// But this many steps cost less than another certificate, so they are taken in any case.
    [<Literal>]
    let FewSteps = 20

    /// The variable metric is used if the curvature along the columns' means is this many times a centred column's.
    [<Literal>]
    let MeanDominance = 20.0

    let mutable lipschitz = 0.0

    /// How many factorizations the last run of Newton's method took, as an estimate for the next.
    let mutable factors = 1.0

    /// The directions V of the means, if they dominate the Hessian, and the first column's curvature without them.
    let meansOf (hessian: IHessian) (variables: int[]) : float[][] * float =
        let read (image: float[]) : float[] =
            let direction = Array.zeroCreate<float> variables.Length
            hessian.Read(image, ReadOnlySpan variables, Span direction)
            direction

        let directions = Array.map read hessian.MeanImages

        let diagonal =
            if directions.Length > 0 || lipschitz = 0.0 then
                Hessian.diagonal hessian variables[0]
            else
                0.0

        let centred =
            diagonal
            - (directions |> Array.sumBy (fun direction -> direction[0] * direction[0]))

        if
            directions
            |> Array.exists (fun direction -> Vectors.dot direction direction > MeanDominance * centred)
        then
            directions, max centred (Factoring.Ridge * diagonal)
        else
            [||], diagonal

    /// The cost of one run of Newton's method, counted in FISTA steps: a factorization, and the merging of a quarter of
    /// the clusters.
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
        let hessian, weights = task.Model.Hessian, task.Regularizer.Weights
        let variables, part = Subproblem.restrict (WorkingSet.forGradientSteps task) task
        let means, diagonal = meansOf hessian variables

        if lipschitz = 0.0 then
            lipschitz <- max Factoring.LeastRidge diagonal

        let steps = QuadraticSteps(part, variables, means, lipschitz)
        let stepsPerCheck = min MaxStepsPerCheck (Costs.stepsPerCheck hessian weights)
        let firstGap = Subproblem.gap part steps.Point steps.CorrectedGradient
        let isWhole = variables.Length = task.Coefficients.Length

        let target (taken: int) : float =
            let enough =
                if isWhole || taken < FewSteps then
                    0.0
                else
                    FirstFall * firstGap

            max enough (Subproblem.neededGap task firstGap)

        let mutable taken = 0
        let mutable lastAllowed = MaxIdleSteps
        let mutable bestGap = infinity
        let mutable sinceNewton = 0.0
        let mutable work = 0.0
        let mutable newtonDue = factors * newtonCost hessian weights part.Coefficients

        /// Returns the number of factorizations that it took.
        let newton () : float =
            if part.Regularizer.IsGrouped then
                float (GroupNewton.improve factor part variables steps.Gradient steps.Point)
            else
                ClusterNewton.improve factor part variables steps.Gradient steps.Point
                1.0

        while bestGap > target taken && taken < lastAllowed && work + sinceNewton < allowed do
            task.Cancellation.ThrowIfCancellationRequested()

            for _ in 1..stepsPerCheck do
                steps.Step()

            sinceNewton <- sinceNewton + float stepsPerCheck

            // The clusters may have split since the cost was last estimated.
            if sinceNewton >= newtonDue then
                newtonDue <- factors * newtonCost hessian weights steps.Point

            if sinceNewton >= newtonDue then
                let cost = newtonDue / factors
                factors <- newton ()
                steps.Restart()
                newtonDue <- factors * cost
                work <- work + sinceNewton + newtonDue
                sinceNewton <- 0.0

            let gap = Subproblem.gap part steps.Point steps.CorrectedGradient
            taken <- taken + stepsPerCheck

            if gap < bestGap then
                bestGap <- gap
                lastAllowed <- min MaxSteps (MaxIdleSteps + taken + taken / 2)

        steps.Finish()
        lipschitz <- steps.Lipschitz
        Array.iter2 (Array.set task.Coefficients) variables steps.Point
        work + sinceNewton
