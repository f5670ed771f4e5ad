namespace Slope.Core.Solvers

open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Scaling
open Slope.Core.Losses

/// The first-order solvers, with one count of their work: coordinate descent where it applies, and otherwise FISTA.
[<Sealed>]
type internal FirstOrder(factor: Cholesky, copies: Lazy<int[]>) =
    /// FISTA reads a column of the Gram matrix where coordinate descent reads one of the data. It is the cheaper once
    /// the data's columns are this many times as long.
    [<Literal>]
    let MaxRowsPerColumn = 4.0

    let fistaNewton = FistaNewton factor
    let mutable isAccurate = true

    let designOf (hessian: IHessian) : (DesignMatrix * float[]) option =
        hessian.WeightedDesign
        |> Option.filter (fun (design, _) -> isAccurate && design.Store.Cost <= MaxRowsPerColumn * hessian.Cost)

    member _.UsesCoordinateDescent(hessian: IHessian) : bool = (designOf hessian).IsSome

    /// The multiply-adds at one λ, on orthogonal columns.
    member _.LeastWork(hessian: IHessian, size: Costs.ModelSize) : float =
        match designOf hessian with
        | Some(design, _) -> Costs.sweeps design.Store size
        | None -> Costs.steps hessian size

    /// FISTA with Newton steps, which serves any penalty and never raises the model.
    member _.ImproveByFista(task: Subproblem) : unit =
        fistaNewton.Improve(task, infinity) |> ignore

    /// Lowers a 2-level subproblem, and returns the work. It stops early once that is as much as is allowed.
    member _.Improve(shape: TwoLevels, task: Subproblem, size: Costs.ModelSize, allowed: float) : float =
        let descended =
            designOf task.Model.Hessian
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
