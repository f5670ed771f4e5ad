namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Least squares as yᵀWy/2 − cᵀb + bᵀHb/2, with H and c = XᵀWy stored. It never changes, so solvers share it.
[<Sealed>]
type internal NormalEquations(design: DesignMatrix, gram: float[][], targets: float[]) =
    let size = design.Views.Length
    let columns: IColumns = DenseColumns(size, gram, Array.zeroCreate gram.Length)

    let views =
        Array.init size (fun slot ->
            {
                Column = slot
                Centre = 0.0
                Scale = 1.0
            })

    let weighted = Array.map2 (*) design.Weights targets
    let squares = Kernels.dot (ReadOnlySpan weighted) (ReadOnlySpan targets)
    let correlations = DesignMatrix.correlations design (Array.init size id) targets

    [<MethodImpl(Lanes.Hot)>]
    let pick (values: float[]) (variables: ReadOnlySpan<int>) (destination: Span<float>) : unit =
        for i in 0 .. variables.Length - 1 do
            destination[i] <- values[variables[i]]

    member _.Correlations: float[] = correlations
    member _.Squares: float = squares

    /// The loss from the rows, given minus the coefficients.
    member _.LossOfRows(negated: Support) : float =
        let residual = Array.copy targets
        DesignMatrix.add design negated.Variables negated.Values (Span residual)

        let struct (_, sum) =
            Kernels.moments (ReadOnlySpan residual) 0.0 (ReadOnlySpan design.Weights)

        0.5 * sum

    interface ICurvature with
        member _.ImageLength = size
        member _.Cost = float size
        member _.IsStored = true

        member _.Rows =
            if design.IsCentred then
                Some(design, design.Weights)
            else
                None

        member _.MeanImages =
            if design.IsCentred then
                [||]
            else
                [|
                    design.Views |> Array.map (fun view -> design.Means[view.Column] * view.Scale)
                |]

        member _.AddImage(variables, coefficients, image) =
            columns.Add(views, variables, coefficients, Span image)

        member _.Read(image, variables, destination) = pick image variables destination
        member _.Column(variable, against, destination) = pick gram[variable] against destination

/// The least-squares loss from the normal equations, at a cost that does not depend on the number of rows.
[<Sealed>]
type internal GramLoss(equations: NormalEquations) =
    /// The loss is a difference of terms of the size of yᵀWy.
    [<Literal>]
    let Resolution = 1e-14

    /// Below this share of yᵀWy the difference has too few digits left, and the loss is taken from the rows.
    [<Literal>]
    let Cancelled = 1e-9

    let curvature: ICurvature = equations
    let support = Support()
    let gradient = Array.zeroCreate<float> curvature.ImageLength
    let mutable loss = 0.0
    let mutable isFromRows = false

    interface ISmooth with
        member _.Variables = gradient.Length
        member _.IsQuadratic = true

        member _.Noise =
            if isFromRows then
                Residuals.noise equations.Squares loss
            else
                Resolution * equations.Squares

        member _.LastMove = 0.0
        member _.Mark() = ()
        member _.Distance() = infinity
        member _.Hessian() = curvature

        member _.Expand _ =
            {
                Curvature = curvature
                Linear = equations.Correlations
            }

        member _.Gradient(variables, destination) =
            curvature.Read(gradient, variables, destination)

        member _.Divergence shrink = (1.0 - shrink) * (1.0 - shrink) * loss

        member _.MoveTo coefficients =
            equations.Correlations.CopyTo(gradient, 0)
            support.Gather(ReadOnlySpan coefficients, -1.0)
            curvature.AddImage(support.Variables, support.Values, gradient)
            let b = ReadOnlySpan coefficients

            let explained =
                Kernels.dot b (ReadOnlySpan equations.Correlations)
                + Kernels.dot b (ReadOnlySpan gradient)

            let difference = 0.5 * (equations.Squares - explained)
            isFromRows <- difference < Cancelled * equations.Squares

            loss <-
                if isFromRows then
                    equations.LossOfRows support
                else
                    difference

            loss
