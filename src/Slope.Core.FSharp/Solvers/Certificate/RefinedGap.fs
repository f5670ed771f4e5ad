/// A sharper duality gap for least squares at a very small λ. There the rounding of the coefficients alone moves the
/// gradient by more than the tolerance allows. One more Newton step δ over the clusters would remove that error. It is
/// too small to add to the coefficients, but the residual r − Xδ can serve as the dual point all the same.
module internal Slope.Core.Solvers.RefinedGap

open System
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// The step is never taken, so its ridge is as small as rounding allows.
[<Literal>]
let private Ridge = 1e-14

/// With g′ = g − Hδ and t = 1/max(1, J*(g′)), the gap is J(b) − t·g′ᵀb + ‖(1 − t)·r + t·Xδ‖²/2n.
let gap
    (hessian: IHessian)
    (regularizer: Regularizer)
    (lambda: float)
    (loss: float)
    (gradient: float[])
    (coefficients: float[])
    : float =
    let clusters = ClusterNewton.clustersOf regularizer coefficients

    if float clusters.Length > Factoring.MaxColumns then
        infinity
    else
        let merged: IHessian = ClusterHessian(hessian, ClusterMap clusters)
        let all = Array.init clusters.Length id
        let factor = Factoring.create merged Ridge all

        let reducedGradient =
            ClusterNewton.reducedGradientOf regularizer lambda gradient clusters

        let moves = factor.Solve reducedGradient
        let step = Array.zeroCreate<float> coefficients.Length
        Array.iter2 (Clusters.assign step) clusters moves
        let image = Array.zeroCreate<float> hessian.ImageLength
        merged.AddImage(ReadOnlySpan all, ReadOnlySpan moves, image)
        let change = Array.zeroCreate<float> coefficients.Length
        hessian.Read(image, ReadOnlySpan(Array.init change.Length id), Span change)

        let refined = Array.map2 (-) gradient change
        let shrink = lambda / regularizer.Dual(lambda, refined)

        let aligned =
            Kernels.dot (ReadOnlySpan(coefficients, 0, regularizer.Penalized)) (ReadOnlySpan refined)

        lambda * regularizer.Value coefficients - shrink * aligned
        + (1.0 - shrink) * (1.0 - shrink) * loss
        + shrink * (1.0 - shrink) * Vectors.dot step gradient
        + 0.5 * shrink * shrink * Vectors.dot step change
