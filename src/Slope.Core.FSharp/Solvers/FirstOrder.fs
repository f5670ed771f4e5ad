namespace Slope.Core.Solvers

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Scaling
open Slope.Core.Losses

/// The solvers that need no factor, behind one count of work: coordinate descent where it applies, and otherwise
/// accelerated gradient steps.
[<Sealed>]
type internal FirstOrder(factor: Cholesky, copies: Lazy<int[]>) =
    /// A step with a stored Hessian reads a row of it. With this many times more rows in the data, that is the cheaper.
    [<Literal>]
    let MaxRowsPerColumn = 4.0

    let fistaNewton = FistaNewton factor
    let mutable isAccurate = true

    let rowsOf (hessian: IHessian) : (DesignMatrix * float[]) option =
        hessian.WeightedDesign
        |> Option.filter (fun (design, _) -> isAccurate && design.Store.Cost <= MaxRowsPerColumn * hessian.Cost)

    /// Whether many sweeps cost no more than one gradient. They do on full columns, which they read in low precision.
    member _.IsCheaperThanGradient(hessian: IHessian) : bool =
        rowsOf hessian
        |> Option.exists (fun (design, _) -> 2.0 * design.Store.StoredPerColumn > float design.Store.Rows)

    /// The work of one strength on independent columns at perfect conditioning, in multiply-adds.
    member _.LeastWork(hessian: IHessian, size: Costs.ModelSize) : float =
        match rowsOf hessian with
        | Some(design, _) -> Costs.sweeps design.Store size
        | None -> Costs.steps hessian size

    /// Accelerated steps, which serve any shape and always descend.
    member _.Step(task: Subproblem) : unit =
        fistaNewton.Improve(task, infinity) |> ignore

    /// Lowers a 2-level subproblem, and returns the work. It stops early once that is as much as is allowed.
    member _.Improve(shape: TwoLevels, task: Subproblem, size: Costs.ModelSize, allowed: float) : float =
        let descended =
            rowsOf task.Model.Hessian
            |> Option.bind (fun (design, weights) ->
                let visit = Costs.visit design.Store

                let visits =
                    CoordinateDescent.improve shape design copies.Value weights task (allowed / visit)

                isAccurate <- visits.IsSome
                visits |> Option.map ((*) visit))

        match descended with
        | Some work -> work
        | None ->
            let step = Costs.step task.Model.Hessian size.Nonzero
            step * fistaNewton.Improve(task, allowed / step)
