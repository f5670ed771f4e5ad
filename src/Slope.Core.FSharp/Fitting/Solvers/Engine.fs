namespace Slope.Core

open System

/// Hands each subproblem to the solver that suits it, and keeps that solver's state from one to the next. For two
/// levels it compares what the two solvers have cost: the active set wins when the problem is ill-conditioned, and
/// gradient steps when it is well-conditioned and many coefficients change.
[<Sealed>]
type internal Engine(regularizer: Regularizer, isQuadratic: bool, everyVariable: int[]) =
    /// A variable may break its condition by this share of what the tolerance allows.
    [<Literal>]
    let ThresholdShare = 0.1

    /// Gradients are good to about this share of the levels.
    [<Literal>]
    let Rounding = 1e-13

    /// The factor of a basis of this size takes 72 MB.
    [<Literal>]
    let BasisLimit = 3000

    /// The gradient steps that a strength is taken to need, until they have been tried.
    [<Literal>]
    let FewestSteps = 30.0

    /// The other solver must promise to be this many times cheaper, because a change loses the factor.
    [<Literal>]
    let Reluctance = 1.5

    /// A Hessian that is not constant lasts for about this many strengths.
    [<Literal>]
    let HessianLife = 3.0

    let factor = Cholesky()
    let hybrid = Hybrid factor
    let mutable activeSet: ActiveSet option = None
    let mayBeExact = regularizer.Weights.IsTwo && not regularizer.IsGrouped
    let mutable isExact = mayBeExact
    // What each solver did at the last strength that it had.
    let mutable steps = FewestSteps
    let mutable entrants = 0.0
    let mutable entrantShare = 0.0

    /// A breach by x raises the dual norm by at most x/λ₂, and by at most p·x/(k·λ₁).
    let threshold (shape: TwoLevels) (task: Subproblem) : float =
        let level = max shape.Low (shape.High * min 1.0 (float shape.Top / float regularizer.Penalized))
        task.Strength * level * max Rounding (ThresholdShare * task.Tolerance * 0.5 ** float task.Effort)

    let choose (task: Subproblem) : unit =
        let curvature = task.Model.Curvature

        let size: Costs.Size =
            match activeSet with
            | Some solver -> { Nonzero = float (1 + solver.Nonzero); Clusters = float (1 + solver.Size) }
            | None -> Costs.sizeOf (ReadOnlySpan(task.Coefficients, 0, regularizer.Penalized))

        if isExact then entrantShare <- entrants / size.Nonzero
        let rebuilding = if isQuadratic then 0.0 else Costs.factoring curvature size.Clusters size.Clusters / HessianLife
        let exact = entrantShare * size.Nonzero * Costs.change curvature size.Clusters + rebuilding
        let stepping = max FewestSteps steps * Costs.step curvature size.Nonzero
        isExact <- size.Clusters <= BasisLimit && (if isExact then exact < Reluctance * stepping else Reluctance * exact < stepping)
        entrants <- 0.0
        if not isExact then steps <- 0.0

    /// Whether the solver in use finds a subproblem's exact solution, at a cost that a better start hardly lowers.
    member _.IsExact: bool = isExact

    /// What a new Hessian would cost, in iterations: each takes a gradient for all variables, and a few steps' work.
    member _.RefreshCost: float =
        match activeSet with
        | None -> 0.0
        | Some solver ->
            let iteration = float everyVariable.Length * solver.Curvature.Cost + 2.0 * Costs.step solver.Curvature (float solver.Nonzero)
            Costs.factoring solver.Curvature (float solver.Size) (float solver.Size) / iteration

    /// To be called when something else has changed the classes of the coefficients.
    member _.Forget() : unit = activeSet <- None

    /// Lowers the subproblem. `isCautious` asks for the solver that always descends.
    member _.Improve(task: Subproblem, isCautious: bool) : unit =
        let curvature = task.Model.Curvature
        if mayBeExact && task.Effort = 0 then choose task

        match regularizer.Weights with
        | Two shape when isExact && not isCautious ->
            let solver =
                match activeSet with
                | Some solver when obj.ReferenceEquals(solver.Curvature, curvature) -> solver
                | _ -> ActiveSet(curvature, regularizer, shape.Top, task.Coefficients, everyVariable, factor)

            entrants <- entrants + float (solver.Improve(shape, task, threshold shape task, BasisLimit))
            isExact <- solver.Size <= BasisLimit
            activeSet <- Some solver
        | _ ->
            activeSet <- None
            steps <- steps + hybrid.Improve task
