namespace Slope.Core.Solvers

open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// Hands each subproblem to the solver that suits it, and keeps that solver's state from one to the next. For two
/// levels, it compares the expected work of the active set and of a first-order solver. The active set wins when the
/// problem is ill-conditioned, and the other when many coefficients change class.
[<Sealed>]
type internal SolverChoice(problem: Problem, regularizer: Regularizer, isQuadratic: bool) =
    /// The active set leaves violations of up to this share of what the tolerance allows.
    [<Literal>]
    let ViolationShare = 0.1

    /// The rounding error of a gradient is about this share of the penalty's weights.
    [<Literal>]
    let Rounding = 1e-13

    /// First-order solvers spread a coefficient over all copies of a column. The active set does not take over from a
    /// point whose basis is more than this many times the rank.
    [<Literal>]
    let MaxBasisPerRank = 1.5

    /// Within one λ, a solver is given up once it has done this many times the other's expected work.
    [<Literal>]
    let AbandonCostRatio = 3.0

    /// A first-order solver must promise to be this many times cheaper, because its work is harder to predict.
    [<Literal>]
    let SwitchCostRatio = 1.5

    /// A new factor's cost is spread over this many values of λ, about as long as a likelihood's Hessian lasts.
    [<Literal>]
    let FactorLife = 3.0

    /// At each λ without the first-order solver, its slowdown is raised to this power. That draws it back to 1, so that
    /// the solver is tried again in time.
    [<Literal>]
    let Forgetting = 0.9

    let rank = float problem.MaxRank
    let factor = Cholesky()
    let firstOrder = FirstOrder(factor, problem.DataFit.Copies)
    let mutable activeSet: ActiveSet option = None

    let twoLevels =
        match regularizer.Weights with
        | Two shape when not regularizer.IsGrouped -> Some shape
        | _ -> None

    /// Several responses have the Hessian G ⊗ I, and unless the user joins features, each is a group of its own.
    let mutable blocks =
        match regularizer.Weights with
        | Two shape when
            isQuadratic
            && regularizer.Units = problem.Scaling.PenalizedSlots
            && regularizer.IsGrouped
            && problem.Outputs > 1
            && not regularizer.NonNegative
            ->
            Some(shape, BlockDescent(problem.Scaling.Views.Length, problem.Outputs))
        | _ -> None

    let improvesByBlocks (task: Subproblem) : bool =
        blocks <- blocks |> Option.filter (fun (shape, solver) -> solver.Improve(shape, task))
        blocks.IsSome

    let mutable usesActiveSet = twoLevels.IsSome

    /// The basis at the start of this λ, and the number of variables that entered it during the last.
    let basis = BasisTracker regularizer.Penalized
    let mutable lastEntrants = 0.0

    /// What each solver has done at this λ.
    let mutable entrants = 0.0
    let mutable firstOrderWork = 0.0

    /// The first-order solver's last work, over what it would have needed on independent random columns.
    let mutable slowdown = 1.0

    /// The violation that the active set may leave. One of size x raises the dual norm by at most x/λ₂, and by at most
    /// p·x/(k·λ₁).
    let threshold (shape: TwoLevels) (task: Subproblem) : float =
        let level =
            max shape.Low (shape.High * min 1.0 (float shape.Top / float regularizer.Penalized))

        task.Lambda
        * level
        * max Rounding (ViolationShare * task.Tolerance * 0.5 ** float task.Iteration)

    /// The first-order solver's expected work at one λ, if the columns were independent and random.
    let independentWork (hessian: IHessian) (size: Costs.ModelSize) : float =
        Costs.conditioning (size.Clusters / rank) * firstOrder.LeastWork(hessian, size)

    /// The active set's work for this many entrants, with a number of new factors.
    let activeSetWork (hessian: IHessian) (count: float) (factors: float) : float =
        let size = basis.Size.Clusters

        count * Costs.change hessian size
        + Costs.pricing hessian size
        + factors * Costs.factoring hessian size size

    let canFactor (size: Costs.ModelSize) : bool =
        size.Clusters <= min Factoring.MaxColumns (MaxBasisPerRank * rank)

    /// Updates the estimates from the last λ, and chooses the solver for the next.
    let choose (shape: TwoLevels) (task: Subproblem) : unit =
        let hessian = task.Model.Hessian

        match activeSet with
        | Some solver -> basis.Follow solver
        | None -> basis.Update(shape.Top, task.Coefficients)

        let size = basis.Size
        lastEntrants <- min size.Nonzero (max entrants basis.Entrants)

        slowdown <-
            if firstOrderWork > 0.0 && entrants = 0.0 then
                firstOrderWork / independentWork hessian size
            else
                slowdown ** Forgetting

        let factors =
            (if isQuadratic then 0.0 else 1.0) + (if usesActiveSet then 0.0 else 1.0)

        let exact = activeSetWork hessian lastEntrants (factors / FactorLife)

        usesActiveSet <-
            canFactor size
            && exact < SwitchCostRatio * slowdown * independentWork hessian size

        entrants <- 0.0
        firstOrderWork <- 0.0

    let isAffordable (solver: ActiveSet) (admitted: int) : bool =
        let grown = BasisTracker.SizeOf solver

        let spent = (entrants + float admitted) * Costs.change solver.Hessian grown.Clusters

        grown.Clusters <= Factoring.MaxColumns
        && spent < AbandonCostRatio * slowdown * independentWork solver.Hessian grown

    let runActiveSet (shape: TwoLevels) (task: Subproblem) : unit =
        let hessian = task.Model.Hessian

        let solver =
            match activeSet with
            | Some solver when obj.ReferenceEquals(solver.Hessian, hessian) -> solver
            | _ -> ActiveSet(hessian, regularizer, shape.Top, task.Coefficients, problem.Variables, factor)

        let admitted =
            solver.Improve(shape, task, threshold shape task, isAffordable solver)

        usesActiveSet <- isAffordable solver admitted
        entrants <- entrants + float admitted
        activeSet <- Some solver

    /// Runs the first-order solver for as long as it can compete with the active set, and then hands over to that.
    let runFirstOrder (shape: TwoLevels) (task: Subproblem) : unit =
        let hessian = task.Model.Hessian

        if activeSet.IsSome || entrants > 0.0 then
            basis.Update(shape.Top, task.Coefficients)

        activeSet <- None
        let size = basis.Size

        let allowed =
            if canFactor size then
                AbandonCostRatio
                * max (activeSetWork hessian (max entrants lastEntrants) 1.0) (firstOrder.LeastWork(hessian, size))
            else
                infinity

        // Either solver spends about one gradient's work on zeros that do not enter, so that much does not count.
        let screening =
            if hessian.IsGram then
                0.0
            else
                float problem.Variables.Length * hessian.Cost

        let work = firstOrder.Improve(shape, task, size, allowed + screening)

        firstOrderWork <-
            firstOrderWork
            + max (work - screening) (min work (independentWork hessian size))

        if firstOrderWork >= allowed then
            basis.Update(shape.Top, task.Coefficients)
            slowdown <- max slowdown (firstOrderWork / independentWork hessian basis.Size)
            usesActiveSet <- canFactor basis.Size

    member _.UsesActiveSet: bool = usesActiveSet

    /// Whether extrapolating the path would save more than the gradient that it costs.
    member _.GainsFromStart(hessian: IHessian) : bool =
        blocks.IsNone
        && (twoLevels.IsNone
            || not (usesActiveSet || firstOrder.UsesCoordinateDescent hessian))

    /// The cost of factoring a new Hessian, counted in iterations of one full gradient and about two steps.
    member _.RefreshCost: float =
        match activeSet with
        | None -> 0.0
        | Some solver ->
            let iteration =
                float problem.Variables.Length * solver.Hessian.Cost
                + 2.0 * Costs.step solver.Hessian (float solver.Nonzero)

            Costs.factoring solver.Hessian (float solver.Size) (float solver.Size)
            / iteration

    /// To be called when something else has changed the classes of the coefficients.
    member _.Forget() : unit = activeSet <- None

    /// Gives up the solvers' state and its memory.
    member _.Release() : unit =
        activeSet <- None
        blocks |> Option.iter (snd >> _.Release())
        factor.Release()

    /// Lowers the subproblem. `usesFista` asks for FISTA, which is the fallback when another solver stalls.
    member _.Improve(task: Subproblem, usesFista: bool) : unit =
        if task.Iteration = 0 && task.Lambda > 0.0 then
            twoLevels |> Option.iter (fun shape -> choose shape task)

        match twoLevels with
        | Some shape when not usesFista && task.Lambda > 0.0 ->
            if usesActiveSet then
                runActiveSet shape task
            else
                runFirstOrder shape task
        | _ when not usesFista && task.Lambda > 0.0 && improvesByBlocks task -> ()
        | _ when task.Lambda = 0.0 && not regularizer.NonNegative ->
            activeSet <- None
            ConjugateGradient.improve task
        | _ ->
            activeSet <- None
            firstOrder.ImproveByFista task
