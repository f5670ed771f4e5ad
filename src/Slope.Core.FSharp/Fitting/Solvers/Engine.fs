namespace Slope.Core

open System

/// Hands each subproblem to the solver that suits it, and keeps that solver's state from one to the next.
[<Sealed>]
type internal Engine(everyVariable: int[]) =
    /// A variable may break its condition by this share of what the tolerance allows.
    [<Literal>]
    let ThresholdShare = 0.1

    /// Gradients are good to about this share of the levels.
    [<Literal>]
    let Rounding = 1e-13

    let hybrid = Hybrid()
    let mutable activeSet: ActiveSet option = None
    let mutable isOutgrown = false

    /// A change of class costs the square of the basis, and a gradient step its product with the columns' depth, so
    /// sparse columns favour gradient steps sooner.
    let basisLimit (curvature: ICurvature) : int =
        int (Math.Clamp(8.0 * curvature.Cost, 400.0, 3000.0))

    /// A breach by x raises the dual norm by at most x/λ₂, and by at most p·x/(k·λ₁).
    let threshold (shape: TwoLevels) (task: Subproblem) : float =
        let level =
            max shape.Low (shape.High * min 1.0 (float shape.Top / float task.Regularizer.Penalized))

        task.Strength
        * level
        * max Rounding (ThresholdShare * task.Tolerance * 0.5 ** float task.Effort)

    /// The basis whose factor a new Hessian would have to rebuild.
    member _.FactorSize: int = activeSet |> Option.fold (fun _ solver -> solver.Size) 0

    /// To be called when something else has changed the penalized coefficients.
    member _.Forget() : unit = activeSet <- None

    /// Lowers the subproblem. `isCautious` asks for the solver that always descends.
    member _.Improve(task: Subproblem, isCautious: bool) : unit =
        let curvature = task.Model.Curvature

        match task.Regularizer.Weights with
        | Two shape when not (isCautious || isOutgrown || task.Regularizer.IsGrouped) ->
            let solver =
                match activeSet with
                | Some solver when obj.ReferenceEquals(solver.Curvature, curvature) -> solver
                | _ -> ActiveSet(curvature, task.Regularizer, shape.Top, task.Coefficients, everyVariable)

            solver.Improve(shape, task, threshold shape task, basisLimit curvature)
            isOutgrown <- solver.Size > basisLimit curvature
            activeSet <- Some solver
        | _ ->
            activeSet <- None
            hybrid.Improve task
