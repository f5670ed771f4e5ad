namespace Slope.Core.Losses

open System
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Least squares from summary statistics: squares/2 − cᵀb + bᵀHb/2, for the covariances c of the slots with the response.
/// The certificate needs it to be a sum of squares, which it is if `squares` is at least cᵀH⁻¹c.
[<Sealed>]
type internal StatisticsLoss(panel: PanelHessian, covariances: float[], squares: float) =
    /// The rounding error of the loss, as a share of `squares`.
    [<Literal>]
    let Resolution = 1e-15

    let hessian: IHessian = panel
    let linear = panel.ImageOf covariances
    let negated = Support()

    /// The image of the negative gradient, now and when it was last saved.
    let residual, saved = Array.copy linear, Array.create linear.Length nan
    let mutable loss = 0.0

    interface ISmoothLoss with
        member _.IsQuadratic = true
        member _.Rounding = Resolution * squares
        member _.LastMove = 0.0
        member _.Hessian() = hessian
        member _.Expand _ = { Hessian = hessian; Linear = linear }

        member _.Gradient(variables, destination) =
            hessian.Read(residual, variables, destination)

        member this.Estimate(variables, destination) =
            (this :> ISmoothLoss).Gradient(variables, destination)
            0.0

        member _.Divergence shrink = (1.0 - shrink) * (1.0 - shrink) * loss
        member _.SaveResidual() = residual.CopyTo(saved, 0)

        member _.ResidualChange() =
            if Double.IsNaN saved[0] then
                infinity
            else
                panel.Distance(residual, saved)

        member _.MoveTo coefficients =
            linear.CopyTo(residual, 0)
            negated.Gather(ReadOnlySpan coefficients, -1.0)
            hessian.AddImage(negated.Variables, negated.Values, residual)
            let gradient = Array.zeroCreate<float> negated.Count
            hessian.Read(residual, negated.Variables, Span gradient)

            let explained =
                Vectors.dot coefficients covariances
                - Kernels.dot negated.Values (ReadOnlySpan gradient)

            loss <- max 0.0 (0.5 * (squares - explained))
            loss

module internal StatisticsLoss =
    /// The response has the variance 1. But with correlations from another panel, a fit can seem to explain more than
    /// that. Since H is at least s·I, it can never explain more than ‖r‖²/s, so the loss is padded up to that.
    let dataFit (statistics: Marginals) (design: DesignMatrix) : DataFit =
        let sizes =
            Array.map2
                (fun size (view: View) -> size * view.Scale)
                (DesignMatrix.rootMeanSquares design design.Views)
                design.Views

        let correlations =
            design.Views |> Array.map (fun view -> statistics.Correlations[view.Column])

        let squares = max 1.0 (Vectors.dot correlations correlations / statistics.Shrinkage)
        let covariances, padding = Vectors.times correlations sizes, 0.5 * (squares - 1.0)

        // The shrinkage gives H its full rank, as that many observations would.
        { DataFit.create 1 (sizes.Length + 1) (fun () ->
              StatisticsLoss(PanelHessian(design, statistics, sizes), covariances, squares)) with
            SampleSize = statistics.SampleSize
            LeastLoss = padding
            Padding = padding
            Constant = -padding
        }
