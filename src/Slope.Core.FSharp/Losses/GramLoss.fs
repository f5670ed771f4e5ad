namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The Gram matrix H = XᵀWX of the standardized columns, as an operator. It need not be held anywhere: a subclass may
/// compute each column when it is asked for. `cost` is the multiply-adds of adding one. Solvers share it across threads.
[<AbstractClass>]
type internal GramMatrix(size: int, cost: float) =
    /// target += Σ coefficients[i]·H[:, variables[i]].
    abstract AddColumns: variables: ReadOnlySpan<int> * coefficients: ReadOnlySpan<float> * target: float[] -> unit

    /// destination[i] = H[against[i], variable].
    abstract Column: variable: int * against: ReadOnlySpan<int> * destination: Span<float> -> unit

    /// The columns X, if they are known. Coordinate descent can then read them in place of H.
    abstract Design: DesignMatrix option
    default _.Design = None

    /// destination[i] = values[indices[i]].
    [<MethodImpl(Lanes.Hot)>]
    static member Pick(values: float[], indices: ReadOnlySpan<int>, destination: Span<float>) : unit =
        for i in 0 .. indices.Length - 1 do
            destination[i] <- values[indices[i]]

    interface IHessian with
        member _.ImageLength = size
        member _.Cost = cost
        member _.IsGram = true

        member this.WeightedDesign =
            match this.Design with
            | Some design when design.IsCentred -> Some(design, design.Weights)
            | _ -> None

        member this.MeanImages =
            match this.Design with
            | Some design when not design.IsCentred ->
                [|
                    design.Views |> Array.map (fun view -> design.Means[view.Column] * view.Scale)
                |]
            | _ -> [||]

        member this.AddImage(variables, coefficients, image) =
            this.AddColumns(variables, coefficients, image)

        member _.Read(image, variables, destination) =
            GramMatrix.Pick(image, variables, destination)

        member this.Estimate(image, variables, destination) =
            (this :> IHessian).Read(image, variables, destination)
            0.0

        member this.Columns(variables, against, destinations) =
            for k in 0 .. variables.Length - 1 do
                this.Column(variables[k], against, Span destinations[k])

/// Least squares from its sufficient statistics: yᵀWy/2 − cᵀb + bᵀHb/2, with H = XᵀWX, `correlations` c = XᵀWy and
/// `squares` yᵀWy. Near a perfect fit those terms cancel, and `preciseLoss`, if given, finds the loss from −b instead.
[<Sealed>]
type internal GramLoss(gram: GramMatrix, correlations: float[], squares: float, preciseLoss: (Support -> float) option)
    =
    /// The rounding error of the loss, as a share of yᵀWy.
    [<Literal>]
    let Resolution = 1e-14

    /// A loss below this share of yᵀWy has lost most of its digits to cancellation.
    [<Literal>]
    let Cancelled = 1e-9

    let hessian: IHessian = gram
    let negated = Support()
    let gradient = Array.zeroCreate<float> correlations.Length
    let mutable loss = 0.0
    let mutable rounding = Resolution * squares

    interface ISmoothLoss with
        member _.IsQuadratic = true
        member _.Rounding = rounding
        member _.LastMove = 0.0
        member _.SaveResidual() = ()
        member _.ResidualChange() = infinity
        member _.Hessian() = hessian

        member _.Expand _ =
            {
                Hessian = hessian
                Linear = correlations
            }

        member _.Gradient(variables, destination) =
            GramMatrix.Pick(gradient, variables, destination)

        member this.Estimate(variables, destination) =
            (this :> ISmoothLoss).Gradient(variables, destination)
            0.0

        member _.Divergence shrink = (1.0 - shrink) * (1.0 - shrink) * loss

        member _.MoveTo coefficients =
            correlations.CopyTo(gradient, 0)
            negated.Gather(ReadOnlySpan coefficients, -1.0)
            gram.AddColumns(negated.Variables, negated.Values, gradient)

            let explained =
                Vectors.dot coefficients correlations + Vectors.dot coefficients gradient

            loss <- max 0.0 (0.5 * (squares - explained))
            rounding <- Resolution * squares

            if loss < Cancelled * squares && preciseLoss.IsSome then
                loss <- preciseLoss.Value negated
                rounding <- Residuals.rounding squares loss

            loss
