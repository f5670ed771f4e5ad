namespace Slope.Core.Solvers

open System
open System.Buffers
open System.Threading
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// Minimizes the loss plus λ times one penalty, at λ after λ, each from the last solution. It is a proximal Newton
/// method: an iteration lowers a quadratic model of the loss plus the penalty, makes a line search, minimizes over the
/// free variables, and takes the duality gap over all variables.
[<Sealed>]
type internal Solver(problem: Problem, regularizer: Regularizer, cancellation: CancellationToken) =
    /// A fall in λ to less than this share is taken in stages, so that few variables change class in each.
    [<Literal>]
    let StageFall = 0.6

    /// This many stages cover nine factors of ten. A longer fall takes longer stages.
    [<Literal>]
    let MaxStages = 40

    /// A stage only has to find the classes roughly.
    [<Literal>]
    let StageTolerance = 1e-3

    /// The solver gives up after this many iterations without progress. After one it rebuilds its factor, and after two
    /// it turns to FISTA.
    [<Literal>]
    let MaxStalls = 6

    /// A fall of the objective by less than this share is no progress.
    [<Literal>]
    let LeastFall = 1e-13

    /// With a new Hessian, one λ takes about this many iterations. An old Hessian is kept until the iterations beyond
    /// these have cost as much as a new one would.
    [<Literal>]
    let FreshIterations = 2

    /// It is also replaced after an iteration that leaves more than this share of the gap.
    [<Literal>]
    let PoorFall = 0.5

    /// The path bends at each change of class, so it is extrapolated by less than this many times its last step.
    [<Literal>]
    let MaxReach = 3.0

    let ridged = RidgeLoss(problem.NewLoss())
    let smooth: ISmoothLoss = ridged
    let mutable ridge = 0.0
    let coefficients = Array.copy problem.NullFit
    let before = Array.copy problem.NullFit
    let certifier = Certifier(problem, regularizer, ridged, coefficients)

    let free =
        FreeNewton(smooth, problem.Variables[problem.Penalized ..], problem.FreeRidge)

    let choice = SolverChoice(problem, regularizer, smooth.IsQuadratic)
    let mutable freeFit = free.Minimize(coefficients, smooth.MoveTo coefficients)
    let mutable lastLambda = certifier.LambdaMax
    let mutable extraIterations = 0.0
    let mutable earlierLambda = nan
    let earlier = Support()

    let minimizeFree (loss: float) : unit =
        freeFit <- free.Minimize(coefficients, loss)
        certifier.Moved()

    let improve (task: Subproblem) (usesFista: bool) : unit =
        coefficients.CopyTo(before, 0)
        choice.Improve(task, usesFista)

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

    /// The predictor step: moves to the extrapolated path if the objective is lower there. It costs one gradient.
    let predict (lambda: float) (reach: float) (from: float[]) : unit =
        let objective = freeFit.Loss + lambda * regularizer.Value coefficients
        coefficients.CopyTo(before, 0)
        Extrapolation.apply regularizer reach from coefficients
        let loss = smooth.MoveTo coefficients

        if loss + lambda * regularizer.Value coefficients < objective then
            minimizeFree loss
        else
            before.CopyTo(coefficients, 0)
            smooth.MoveTo coefficients |> ignore

    /// Extrapolates the path. For a solver that can try the result for less than a gradient, it only writes it as a guess,
    /// and returns true.
    let extrapolate (lambda: float) (guess: float[]) : bool =
        let reach = (lambda - lastLambda) / (lastLambda - earlierLambda)
        earlier.Scatter(Span(guess, 0, coefficients.Length))
        earlier.Gather(ReadOnlySpan coefficients, 1.0)
        earlierLambda <- lastLambda

        if not (reach > 0.0 && reach < MaxReach) then
            false
        elif smooth.IsQuadratic && not (choice.GainsFromStart (smooth.Expand false).Hessian) then
            for i in 0 .. coefficients.Length - 1 do
                guess[i] <- coefficients[i] + reach * (coefficients[i] - guess[i])

            true
        else
            predict lambda reach guess
            false

    let iterate (lambda: float) (tolerance: float) (spent: int) : Certificate =
        let guess = ArrayPool<float>.Shared.Rent coefficients.Length
        let hasGuess = extrapolate lambda guess
        let mutable current = certifier.Certify(lambda, tolerance, freeFit, spent)
        let mutable bestGap = current.RelativeGap
        let mutable bestObjective = current.Objective
        let mutable isPoor = false
        let mutable stalls = 0

        while certifier.FallsShort(tolerance, current)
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
                    IsQuadratic = smooth.IsQuadratic
                    Regularizer = regularizer
                    Lambda = lambda
                    Ridge = ridged.Diagonal
                    Coefficients = coefficients
                    Guess = (if hasGuess && iteration = 0 then guess else [||])
                    Gradient = certifier.Gradient
                    LastLambda = lastLambda
                    Loss = current.Loss
                    Objective = current.Objective
                    Tolerance = current.NeededGap
                    Iteration = iteration
                    Cancellation = cancellation
                }

            improve task (stalls >= 2)
            lastLambda <- lambda
            let next = certifier.Certify(lambda, tolerance, freeFit, current.Iterations + 1)

            let progressed =
                next.Objective < bestObjective * (1.0 - LeastFall) - smooth.Rounding
                || next.RelativeGap < 0.9 * bestGap

            stalls <- if progressed then 0 else stalls + 1
            isPoor <- iteration > 0 && next.RelativeGap > PoorFall * current.RelativeGap
            bestGap <- min bestGap next.RelativeGap
            bestObjective <- min bestObjective next.Objective

            current <-
                if stalls > 0 && certifier.FallsShort(tolerance, next) then
                    certifier.Refine(lambda, next)
                else
                    next

        ArrayPool<float>.Shared.Return guess
        lastLambda <- min lastLambda lambda
        current

    /// The paper's own solvers, FISTA and ISTA, on all variables and with a certificate after each step.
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

        let mutable current = certifier.Certify(lambda, tolerance, freeFit, 0)
        let mutable isMoving = true

        while isMoving
              && certifier.FallsShort(tolerance, current)
              && current.Iterations < problem.Settings.MaxIterations do
            cancellation.ThrowIfCancellationRequested()
            isMoving <- steps.Step()
            steps.Point.CopyTo(coefficients, 0)
            minimizeFree (smooth.MoveTo coefficients)
            current <- certifier.Certify(lambda, tolerance, freeFit, current.Iterations + 1)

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
    member _.Accepts(tolerance: float, point: Certificate) : bool =
        point.RelativeGap <= tolerance && not (certifier.FallsShort(tolerance, point))

    member _.Solve(penalty: Penalty, tolerance: float) : Certificate =
        cancellation.ThrowIfCancellationRequested()
        let lambda = penalty.Lambda

        if penalty.Ridge <> ridge then
            ridge <- penalty.Ridge
            ridged.SetDiagonal(Problem.ridgeDiagonal problem ridge)
            minimizeFree (smooth.MoveTo coefficients)

        match problem.Settings.Method with
        | _ when problem.Penalized = 0 -> certifier.Certify(lambda, tolerance, freeFit, 0)
        | Method.Automatic -> inStages lambda tolerance
        | method -> proximalGradient (method = Method.Fista) lambda tolerance
