namespace Slope.Core.Solvers

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// How good a point is. The gap bounds its objective's distance from the least.
[<Struct>]
type internal Certificate =
    {
        /// The loss with any ridge, and that ridge's part of it.
        Loss: float
        Ridge: float
        Objective: float
        RelativeGap: float
        /// The part of the gap that comes from gradients above their levels.
        Infeasibility: float
        Iterations: int
    }

/// Fits one shape at strength after strength, each from the last solution. An iteration lowers a quadratic model of
/// the loss, settles the free variables, and takes the duality gap over all variables.
[<Sealed>]
type internal Solver(problem: Problem, regularizer: Regularizer, cancellation: CancellationToken) =
    /// A fall in strength by more than this factor is taken in stages, which keeps the changes of class few.
    [<Literal>]
    let StageFall = 0.6

    /// That many cover nine factors of ten. A longer fall takes longer stages.
    [<Literal>]
    let MaxStages = 40

    /// A stage only has to find the classes roughly.
    [<Literal>]
    let StageTolerance = 1e-3

    /// Iterations without progress: after the first the factor is rebuilt, then the solver changes, and at last it ends.
    [<Literal>]
    let MaxStalls = 6

    /// A fall of the objective by less than this share is no progress.
    [<Literal>]
    let LeastFall = 1e-13

    /// With a new Hessian, a strength takes about this many iterations. An old one is kept until those beyond them
    /// have cost as much as a new one would, or until an iteration leaves more than a share of the gap.
    [<Literal>]
    let FreshIterations = 2

    [<Literal>]
    let PoorFall = 0.5

    /// The path bends at each change of class, so it is extrapolated by at most this many times its last step.
    [<Literal>]
    let MaxReach = 3.0

    /// Beside one huge effect, the penalty is nearly all of the objective, and a gap that is small against it says
    /// nothing of the other effects. So the gap must also be this share of the loss, or ten times the tolerance.
    [<Literal>]
    let LossShare = 1e-3

    /// Gradients are good to about this share of the largest strength.
    [<Literal>]
    let Rounding = 1e-14

    let ridged = RidgeLoss(problem.NewLoss())
    let smooth: ISmoothLoss = ridged
    let mutable ridge = 0.0
    let coefficients = Array.copy problem.NullFit
    let before = Array.copy problem.NullFit
    let screened = ScreenedGradient(problem, regularizer, smooth, coefficients)
    let gradient = screened.Values

    let free =
        FreeNewton(smooth, problem.Variables[problem.Penalized ..], problem.FreeRidge)

    let choice = SolverChoice(problem, regularizer, smooth.IsQuadratic)
    let mutable freeFit = free.Minimize(coefficients, smooth.MoveTo coefficients)
    let lambdaMax = Problem.lambdaMax problem regularizer
    let mutable lastLambda = lambdaMax

    let mutable extraIterations = 0.0
    let mutable earlierLambda = nan
    let earlier = lazy (Array.copy problem.NullFit)

    let minimizeFree (loss: float) : unit =
        freeFit <- free.Minimize(coefficients, loss)
        screened.Moved()

    /// With t = 1/max(1, J*(g)), the dual point is t times the residual, and the gap is
    /// J(b) − t·gᵀb + the divergence of that point's means from the fitted ones. A ridge allows a second gap.
    let certify (lambda: float) (iterations: int) : Certificate =
        screened.Update lambda
        let penalty = lambda * regularizer.Value coefficients

        let dual =
            if problem.NullLoss = 0.0 then
                lambda
            else
                regularizer.Dual(lambda, gradient)

        let shrink = if dual > lambda then lambda / dual else 1.0

        let aligned =
            Kernels.dot (ReadOnlySpan(coefficients, 0, problem.Penalized)) (ReadOnlySpan gradient)

        let divergence = smooth.Divergence shrink
        let scaled = penalty - shrink * aligned + divergence

        let unscaled =
            RidgeGap.bound regularizer lambda ridged.Diagonal coefficients gradient

        let infeasibility = if unscaled < scaled then 0.0 else divergence
        let gap = Double.MinNumber(scaled, unscaled) + freeFit.Decrement
        let objective = freeFit.Loss + penalty

        {
            Loss = freeFit.Loss
            Ridge = ridged.Value
            Objective = objective
            RelativeGap =
                (if gap = 0.0 then
                     0.0
                 else
                     abs gap / max objective smooth.Rounding)
            Infeasibility = infeasibility
            Iterations = iterations
        }

    /// The relative gap that meets the tolerance, and is small against the loss as far as rounding allows.
    let neededGap (lambda: float) (tolerance: float) (point: Certificate) : float =
        let penalty = point.Objective - point.Loss

        if penalty > 0.0 then
            let rounding = Rounding * lambdaMax / lambda * penalty
            min tolerance ((max LossShare (10.0 * tolerance) * point.Loss + rounding) / point.Objective)
        else
            tolerance

    let fallsShort (lambda: float) (tolerance: float) (point: Certificate) : bool =
        point.RelativeGap > neededGap lambda tolerance point
        || point.Infeasibility > tolerance * point.Loss + smooth.Rounding

    /// The same point, with the sharper gap that least squares has where rounding stops the progress.
    let refine (lambda: float) (point: Certificate) : Certificate =
        if smooth.IsQuadratic && lambda > 0.0 && not regularizer.IsGrouped then
            screened.Update 0.0

            let gap =
                RefinedGap.gap (smooth.Hessian()) regularizer lambda point.Loss gradient coefficients

            if abs gap < point.RelativeGap * point.Objective then
                { point with
                    RelativeGap = abs gap / point.Objective
                    Infeasibility = min point.Infeasibility (abs gap)
                }
            else
                point
        else
            point

    let improve (task: Subproblem) (isCautious: bool) : unit =
        coefficients.CopyTo(before, 0)
        choice.Improve(task, isCautious)

        let outcome =
            LineSearch.backtrack
                smooth
                (fun point -> task.Lambda * regularizer.Value point)
                before
                task.Objective
                coefficients

        if not outcome.IsWhole then
            choice.Forget()

        minimizeFree outcome.Loss

    /// Starts from the extrapolated path if that is better. It costs one gradient.
    let predict (lambda: float) : unit =
        let reach = (lambda - lastLambda) / (lastLambda - earlierLambda)
        let objective = freeFit.Loss + lambda * regularizer.Value coefficients
        coefficients.CopyTo(before, 0)

        if reach > 0.0 && reach < MaxReach then
            Extrapolation.apply regularizer reach earlier.Value coefficients
            let loss = smooth.MoveTo coefficients

            if loss + lambda * regularizer.Value coefficients < objective then
                minimizeFree loss
            else
                before.CopyTo(coefficients, 0)
                smooth.MoveTo coefficients |> ignore

        before.CopyTo(earlier.Value, 0)
        earlierLambda <- lastLambda

    let iterate (lambda: float) (tolerance: float) (spent: int) : Certificate =
        if not smooth.IsQuadratic || choice.GainsFromStart (smooth.Expand false).Hessian then
            predict lambda

        let mutable current = certify lambda spent
        let mutable bestGap = current.RelativeGap
        let mutable bestObjective = current.Objective
        let mutable isPoor = false
        let mutable stalls = 0

        while fallsShort lambda tolerance current
              && current.Iterations < problem.Settings.MaxIterations
              && stalls < MaxStalls do
            if stalls > 0 then
                choice.Forget()

            let iteration = current.Iterations - spent

            if iteration >= FreshIterations then
                extraIterations <- extraIterations + 1.0

            let refresh = isPoor || extraIterations >= floor choice.RefreshCost

            if refresh then
                extraIterations <- 0.0

            let task =
                {
                    Model = smooth.Expand refresh
                    Regularizer = regularizer
                    Lambda = lambda
                    Ridge = ridged.Diagonal
                    Coefficients = coefficients
                    Gradient = gradient
                    LastLambda = lastLambda
                    Loss = current.Loss
                    Objective = current.Objective
                    Tolerance = neededGap lambda tolerance current
                    Iteration = iteration
                    Cancellation = cancellation
                }

            improve task (stalls >= 2)
            lastLambda <- lambda
            let next = certify lambda (current.Iterations + 1)

            let progressed =
                next.Objective < bestObjective * (1.0 - LeastFall) - smooth.Rounding
                || next.RelativeGap < 0.9 * bestGap

            stalls <- if progressed then 0 else stalls + 1
            isPoor <- iteration > 0 && next.RelativeGap > PoorFall * current.RelativeGap
            bestGap <- min bestGap next.RelativeGap
            bestObjective <- min bestObjective next.Objective

            current <-
                if stalls > 0 && fallsShort lambda tolerance next then
                    refine lambda next
                else
                    next

        lastLambda <- min lastLambda lambda
        current

    let proximalGradient (accelerate: bool) (lambda: float) (tolerance: float) : Certificate =
        let evaluate (point: float[]) (slope: float[]) : float =
            let loss = smooth.MoveTo point
            smooth.Gradient(ReadOnlySpan problem.Variables, Span slope)
            Array.iteri (fun variable value -> slope[variable] <- -value) slope
            loss

        let steps =
            BacktrackingSteps(
                evaluate,
                (fun size point -> regularizer.Prox(size * lambda, point)),
                accelerate,
                coefficients
            )

        let mutable current = certify lambda 0
        let mutable isMoving = true

        while isMoving
              && fallsShort lambda tolerance current
              && current.Iterations < problem.Settings.MaxIterations do
            cancellation.ThrowIfCancellationRequested()
            isMoving <- steps.Step()
            steps.Point.CopyTo(coefficients, 0)
            minimizeFree (smooth.MoveTo coefficients)
            current <- certify lambda (current.Iterations + 1)

        current

    let inStages (lambda: float) (tolerance: float) : Certificate =
        let from = lastLambda

        let stages =
            if from > lambda && lambda > 0.0 then
                min (float MaxStages) (ceil (log (lambda / from) / log StageFall))
            else
                1.0

        let mutable spent = 0

        for stage in 1 .. int stages - 1 do
            spent <-
                (iterate (from * (lambda / from) ** (float stage / stages)) (max tolerance StageTolerance) spent)
                    .Iterations

        iterate lambda tolerance spent

    member _.Coefficients: float[] = coefficients

    member _.Release() : unit = choice.Release()

    /// Whether a point passes the whole test on which the iterations stop, of which its relative gap is only a part.
    member _.Accepts(lambda: float, tolerance: float, point: Certificate) : bool =
        point.RelativeGap <= tolerance && not (fallsShort lambda tolerance point)

    member _.Solve(penalty: Penalty, tolerance: float) : Certificate =
        cancellation.ThrowIfCancellationRequested()
        let lambda = penalty.Lambda

        if penalty.Ridge <> ridge then
            ridge <- penalty.Ridge
            ridged.SetDiagonal(Problem.ridgeDiagonal problem ridge)
            minimizeFree (smooth.MoveTo coefficients)

        match problem.Settings.Method with
        | _ when problem.Penalized = 0 -> certify lambda 0
        | Method.Automatic -> inStages lambda tolerance
        | method -> proximalGradient (method = Method.Fista) lambda tolerance
