namespace Slope.Core

open System

/// Hands each subproblem to the solver that suits it, and keeps that solver's state from one to the next. For two
/// levels it compares what the two solvers have cost: the active set wins when the problem is ill-conditioned, and
/// gradient steps when it is well-conditioned and many coefficients change. `rank` bounds that of the Hessian.
[<Sealed>]
type internal Engine(regularizer: Regularizer, isQuadratic: bool, rank: float, everyVariable: int[]) =
    /// A variable may break its condition by this share of what the tolerance allows.
    [<Literal>]
    let ThresholdShare = 0.1

    /// Gradients are good to about this share of the levels.
    [<Literal>]
    let Rounding = 1e-13

    /// The factor of a basis of this size takes 72 MB.
    [<Literal>]
    let BasisLimit = 3000

    /// Gradient steps spread a coefficient over all copies of a column. The active set does not take over such a
    /// point, with this many times more columns than the rank.
    [<Literal>]
    let Crowding = 1.5

    /// The gradient steps that a strength is taken to need at perfect conditioning, until they have been tried.
    [<Literal>]
    let FirstHardness = 15.0

    /// In the middle of a strength, the active set is given up at this many times the cost of gradient steps.
    [<Literal>]
    let Patience = 4.0

    /// Gradient steps are given up at this many times the cost of the active set. Their expected number holds for
    /// independent columns, and correlated ones can need a thousand times as many.
    [<Literal>]
    let StepPatience = 2.0

    /// Gradient steps must promise to be this many times cheaper, because the active set is exact.
    [<Literal>]
    let Reluctance = 1.5

    /// A Hessian that is not constant lasts for about this many strengths.
    [<Literal>]
    let HessianLife = 3.0

    let factor = Cholesky()
    let hybrid = Hybrid factor
    let mutable activeSet: ActiveSet option = None

    let twoLevels =
        match regularizer.Weights with
        | Two shape when not regularizer.IsGrouped -> Some shape
        | _ -> None

    let mutable isExact = twoLevels.IsSome
    // What each solver has done at this strength, and what was learnt from the last that it had.
    let mutable steps = 0.0
    let mutable entrants = 0.0
    let mutable hardness = FirstHardness
    let mutable entrantShare = 0.0

    /// A breach by x raises the dual norm by at most x/λ₂, and by at most p·x/(k·λ₁).
    let threshold (shape: TwoLevels) (task: Subproblem) : float =
        let level =
            max shape.Low (shape.High * min 1.0 (float shape.Top / float regularizer.Penalized))

        task.Strength
        * level
        * max Rounding (ThresholdShare * task.Tolerance * 0.5 ** float task.Effort)

    /// The expected work of gradient steps at one strength.
    let stepping (curvature: ICurvature) (size: Costs.Size) : float =
        hardness
        * Costs.conditioning (size.Clusters / rank)
        * Costs.step curvature size.Nonzero

    let sizeOf (solver: ActiveSet) : Costs.Size =
        {
            Nonzero = float (1 + solver.Nonzero)
            Clusters = float (1 + solver.Size)
        }

    let sizeAt (shape: TwoLevels) (task: Subproblem) : Costs.Size =
        Costs.basisOf shape.Top (ReadOnlySpan(task.Coefficients, 0, regularizer.Penalized))

    let canFactor (size: Costs.Size) : bool =
        size.Clusters <= min BasisLimit (Crowding * rank)

    /// Learns from the last strength, and chooses the solver for the next.
    let choose (shape: TwoLevels) (task: Subproblem) : unit =
        let curvature = task.Model.Curvature

        let size =
            match activeSet with
            | Some solver -> sizeOf solver
            | None -> sizeAt shape task

        // A strength that left few nonzeros after many changes must not rule the active set out for good.
        if entrants > 0.0 then
            entrantShare <- min 1.0 (entrants / size.Nonzero)

        if steps > 0.0 then
            hardness <- steps / Costs.conditioning (size.Clusters / rank)

        let factoring = Costs.factoring curvature size.Clusters size.Clusters

        let factors =
            (if isQuadratic then 0.0 else 1.0 / HessianLife)
            + (if isExact then 0.0 else 1.0 / HessianLife)

        let exact =
            entrantShare * size.Nonzero * Costs.change curvature size.Clusters
            + factors * factoring

        isExact <-
            canFactor size
            && exact < (if isExact then Reluctance else 1.0) * stepping curvature size

        entrants <- 0.0
        steps <- 0.0

    let isAffordable (solver: ActiveSet) (admitted: int) : bool =
        let size = sizeOf solver

        let spent =
            (entrants + float admitted) * Costs.change solver.Curvature size.Clusters

        solver.Size <= BasisLimit && spent < Patience * stepping solver.Curvature size

    /// Takes gradient steps for as long as they can compete with the active set, and then hands back to it.
    let stepWhileCheaper (shape: TwoLevels) (task: Subproblem) : unit =
        let curvature = task.Model.Curvature
        let size = sizeAt shape task

        let exact =
            max entrants (entrantShare * size.Nonzero)
            * Costs.change curvature size.Clusters
            + Costs.factoring curvature size.Clusters size.Nonzero

        let allowed =
            if canFactor size then
                max FirstHardness (StepPatience * exact / Costs.step curvature size.Nonzero)
            else
                infinity

        let taken = hybrid.Improve(task, allowed)
        steps <- steps + taken

        if taken >= allowed then
            hardness <- max hardness (steps / Costs.conditioning (size.Clusters / rank))
            isExact <- canFactor (sizeAt shape task)

    /// Whether the solver in use finds a subproblem's exact solution, at a cost that a better start hardly lowers.
    member _.IsExact: bool = isExact

    /// What a new Hessian would cost, in iterations: each takes a gradient for all variables, and a few steps' work.
    member _.RefreshCost: float =
        match activeSet with
        | None -> 0.0
        | Some solver ->
            let iteration =
                float everyVariable.Length * solver.Curvature.Cost
                + 2.0 * Costs.step solver.Curvature (float solver.Nonzero)

            Costs.factoring solver.Curvature (float solver.Size) (float solver.Size)
            / iteration

    /// To be called when something else has changed the classes of the coefficients.
    member _.Forget() : unit = activeSet <- None

    /// Gives up the solvers' state and its memory.
    member _.Release() : unit =
        activeSet <- None
        factor.Release()

    /// Lowers the subproblem. `isCautious` asks for the solver that always descends.
    member _.Improve(task: Subproblem, isCautious: bool) : unit =
        let curvature = task.Model.Curvature

        if task.Effort = 0 then
            twoLevels |> Option.iter (fun shape -> choose shape task)

        match twoLevels with
        | Some shape when isExact && not isCautious ->
            let solver =
                match activeSet with
                | Some solver when obj.ReferenceEquals(solver.Curvature, curvature) -> solver
                | _ -> ActiveSet(curvature, regularizer, shape.Top, task.Coefficients, everyVariable, factor)

            let admitted =
                solver.Improve(shape, task, threshold shape task, isAffordable solver)

            isExact <- isAffordable solver admitted
            entrants <- entrants + float admitted
            activeSet <- Some solver
        | Some shape when not isCautious ->
            activeSet <- None
            stepWhileCheaper shape task
        | _ ->
            activeSet <- None
            steps <- steps + hybrid.Improve(task, infinity)
